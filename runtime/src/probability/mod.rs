//! Uncertainty: distributions, the functions that weigh them, random draws and inventory models.
//!
//! As in `library`, each function is declared in the compiler's table of built-ins, which is its manual.

pub(crate) mod aggregators;
mod call;
mod counts;
pub(crate) mod inventory;
mod likelihood;
mod random;
mod ranvar;
mod rewards;
pub(crate) mod stored;
#[cfg(test)]
mod tests;
mod zedfunc;

use aggregators::*;
use call::Call;
pub use likelihood::*;
pub use random::*;
pub use ranvar::*;
pub use rewards::*;
pub use zedfunc::*;

/// The greatest value of a ranvar. Floats hold every integer up to here, and sums of two.
const LIMIT: f64 = 1e15;
