//! The built-in aggregators. Like a script's own processes, each is a state that is fed lines.

mod collect;
mod numeric;
mod ordered;
mod pick;
mod total;

pub use collect::{Distinct, Entropy, Median, Mode, NthMax, Percentile};
pub use numeric::{All, Any, Avg, Count, Intersection, Product, Ratio, Stdev, Stdevp, Sum, Union};
pub use ordered::{
    ArgFirst, ArrayOf, Changed, Concat, Consume, DenseRank, ExpSmooth, Join, Partition, Smudge, SumLagged,
};
pub use pick::{AreSame, ArgMax, ArgMin, First, Last, Max, Min, Same, Single};
pub use total::Total;

use crate::Failure;
pub use crate::probability::aggregators::*;

/// One that has group arguments also has a method `start`, which takes them before the first line.
pub trait Aggregator: Default {
    type Input;
    type Output;
    /// Never fails: a state remembers what is wrong, for `emit` to report if it is asked.
    fn update(&mut self, first: bool, input: Self::Input);
    /// The value over the lines so far, of which there is at least one.
    fn emit(&mut self) -> Result<Self::Output, Failure>;
}

/// An aggregator whose lines can be cut into blocks.
pub trait Merge: Aggregator + Send {
    /// Takes in the state of the next block. Both have lines.
    fn merge(&mut self, later: Self);
}

/// The state of an aggregator or of a process, for one group.
#[derive(Debug, Default)]
pub struct State<P> {
    pub fed: bool,
    /// The deferred fault of the group's first failing line, or 0.
    pub ticket: u32,
    pub inner: P,
}

impl<A: Aggregator> State<A> {
    #[inline]
    pub fn feed(&mut self, input: A::Input) {
        self.inner.update(!self.fed, input);
        self.fed = true;
    }

    #[inline]
    pub fn emit(&mut self) -> Result<A::Output, Failure> {
        self.inner.emit()
    }
}

impl<A: Merge> State<A> {
    pub(crate) fn merge(&mut self, later: Self) {
        if self.ticket == 0 {
            self.ticket = later.ticket;
        }
        match (self.fed, later.fed) {
            (_, false) => {}
            (false, true) => (self.fed, self.inner) = (true, later.inner),
            (true, true) => self.inner.merge(later.inner),
        }
    }
}
