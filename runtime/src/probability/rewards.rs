//! What each unit in stock adds, over this period and the discounted later ones.

use super::{Call, Pieces, Ranvar, Zedfunc, cdf, constant, diracz, mean, ranvar_max, uniform_right};
use super::{dirac, ranvar_add, zedfunc_add, zedfunc_divide, zedfunc_multiply, zedfunc_subtract};
use crate::Failure;

/// Past this many steps or products, the recurrence counts in lots of several units.
const MAX_STEPS: f64 = (1 << 20) as f64;
const MAX_PRODUCTS: f64 = (1 << 30) as f64;

pub fn stock_shortage(r: &Ranvar) -> Result<Zedfunc, Failure> {
    let demand = ranvar_max(r, &Ranvar::default())?;
    let short_of_unit = zedfunc_subtract(&cdf(&ranvar_add(&demand, &dirac(1.0)?)?), &constant(1.0))?;
    let with_no_stock = zedfunc_multiply(&diracz(0.0)?, &constant(mean(&demand)))?;
    zedfunc_add(&with_no_stock, &zedfunc_multiply(&short_of_unit, &uniform_right(1.0)?)?)
}

pub fn stock_margin(r: &Ranvar, discount: f64) -> Result<Zedfunc, Failure> {
    discounted_sales(Call("stockrwd.m", [discount]), r)
}

/// A unit sold in period t is worth `discount ^ t`, and was carried for the geometric sum before that.
pub fn stock_carrying(r: &Ranvar, discount: f64) -> Result<Zedfunc, Failure> {
    let sold = discounted_sales(Call("stockrwd.c", [discount]), r)?;
    zedfunc_divide(&zedfunc_subtract(&uniform_right(1.0)?, &sold)?, 1.0 - discount)
}

fn discounted_sales(call: Call<1>, r: &Ranvar) -> Result<Zedfunc, Failure> {
    let [discount] = call.1;
    call.require((0.0..1.0).contains(&discount), "the discount must be at least 0, and under 1")?;
    let demand = ranvar_max(r, &Ranvar::default())?;
    let negligible = 1e-12 * (1.0 - discount);
    let periods = libm::log(negligible) / libm::log(discount);
    let reach = demand.highest() + periods * typical_sale(&demand, discount);
    let lot = (reach / MAX_STEPS).max((reach * demand.span() / MAX_PRODUCTS).sqrt()).ceil().max(1.0);

    let (first, masses) = in_lots(&demand, lot);
    let mass = |lots: usize| lots.checked_sub(first).and_then(|at| masses.get(at)).copied().unwrap_or(0.0);
    let mut at_least = masses.clone();
    (1..masses.len()).rev().for_each(|at| at_least[at - 1] += at_least[at]);
    let (mut pieces, mut sales) = (Pieces::default(), vec![0.0]);
    pieces.push(0.0, &[0.0]);
    loop {
        let k = sales.len();
        let earlier = sales[..(k + 1).saturating_sub(first).min(k)].iter().rev();
        let later: f64 =
            masses[usize::from(first == 0)..].iter().zip(earlier).map(|(mass, sale)| mass * sale).sum();
        let now = at_least.get(k.saturating_sub(first)).copied().unwrap_or(0.0);
        let sale = (now + discount * later) / (1.0 - discount * mass(0));
        if sale < negligible || k as f64 * lot > super::HORIZON {
            return Ok(pieces.ending_with(0.0));
        }
        pieces.push(k as f64 * lot, &[sale]);
        sales.push(sale);
    }
}

/// About how far the stock must reach for its worth to fall by one period's discount. Rare large
/// demands stretch that well past the mean.
fn typical_sale(demand: &Ranvar, discount: f64) -> f64 {
    let mean = mean(demand);
    if mean == 0.0 { 0.0 } else { mean + (1.0 - discount) * super::variance(demand) / mean }
}

/// The first number of lots, and the masses from it on. A part of a lot is shared between its two
/// neighbours, which keeps the mean.
fn in_lots(demand: &Ranvar, lot: f64) -> (usize, Vec<f64>) {
    let first = (demand.lowest() / lot) as usize;
    let mut masses = vec![0.0; (demand.highest() / lot) as usize - first + 2];
    for part in demand.leveled().flat_map(|part| part.sliced(lot)) {
        let (at, excess) = ((part.mean / lot) as usize - first, (part.mean / lot).fract());
        masses[at] += part.mass * (1.0 - excess);
        masses[at + 1] += part.mass * excess;
    }
    (first, masses)
}
