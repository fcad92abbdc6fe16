//! Aggregators that pick one of the values, of whatever type.

use super::{Aggregator, Merge};
use crate::{Failure, fail};

/// The value that goes with the least or the greatest criterion; of tied lines, the first.
#[derive(Debug, Default)]
pub struct Best<C, T, const GREATEST: bool>(C, T);

pub type ArgMin<C, T> = Best<C, T, false>;
pub type ArgMax<C, T> = Best<C, T, true>;

impl<C: Default + PartialOrd, T: Default + Clone, const GREATEST: bool> Aggregator for Best<C, T, GREATEST> {
    type Input = (C, T);
    type Output = T;

    #[inline]
    fn update(&mut self, first: bool, (criterion, value): (C, T)) {
        if first || if GREATEST { criterion > self.0 } else { criterion < self.0 } {
            *self = Best(criterion, value);
        }
    }

    #[inline]
    fn emit(&mut self) -> Result<T, Failure> {
        Ok(self.1.clone())
    }
}

impl<C, T, const GREATEST: bool> Merge for Best<C, T, GREATEST>
where
    C: Default + PartialOrd + Send,
    T: Default + Clone + Send,
{
    fn merge(&mut self, later: Self) {
        self.update(false, (later.0, later.1));
    }
}

/// Declares an aggregator that holds one value, and replaces it when a test says so.
macro_rules! holding {
    ($name:ident<T $(: $bound:ident)?> replaces if |$held:pat_param, $new:pat_param| $test:expr) => {
        #[derive(Debug, Default)]
        pub struct $name<T>(T);

        impl<T: Default + Clone $(+ $bound)?> Aggregator for $name<T> {
            type Input = T;
            type Output = T;

            #[inline]
            fn update(&mut self, first: bool, value: T) {
                let ($held, $new) = (&self.0, &value);
                if first | $test {
                    self.0 = value;
                }
            }

            #[inline]
            fn emit(&mut self) -> Result<T, Failure> {
                Ok(self.0.clone())
            }
        }

        impl<T: Default + Clone + Send $(+ $bound)?> Merge for $name<T> {
            fn merge(&mut self, later: Self) {
                self.update(false, later.0);
            }
        }
    };
}

holding!(Min<T: PartialOrd> replaces if |held, new| new < held);
holding!(Max<T: PartialOrd> replaces if |held, new| new > held);
holding!(First<T> replaces if |_, _| false);
holding!(Last<T> replaces if |_, _| true);

#[derive(Debug, Default)]
pub struct AreSame<T> {
    value: T,
    differ: bool,
}

impl<T: Default + PartialEq> Aggregator for AreSame<T> {
    type Input = T;
    type Output = bool;

    #[inline]
    fn update(&mut self, first: bool, value: T) {
        if first {
            self.value = value;
        } else {
            self.differ |= value != self.value;
        }
    }

    fn emit(&mut self) -> Result<bool, Failure> {
        Ok(!self.differ)
    }
}

impl<T: Default + PartialEq + Send> Merge for AreSame<T> {
    fn merge(&mut self, later: Self) {
        self.differ |= later.differ;
        self.update(false, later.value);
    }
}

#[derive(Debug, Default)]
pub struct Same<T>(AreSame<T>);

impl<T: Default + Clone + PartialEq> Aggregator for Same<T> {
    type Input = T;
    type Output = T;

    #[inline]
    fn update(&mut self, first: bool, value: T) {
        self.0.update(first, value);
    }

    fn emit(&mut self) -> Result<T, Failure> {
        if self.0.differ {
            fail!("one group holds different values, where `same` or a group argument needs them all equal");
        }
        Ok(self.0.value.clone())
    }
}

impl<T: Default + Clone + PartialEq + Send> Merge for Same<T> {
    fn merge(&mut self, later: Self) {
        self.0.merge(later.0);
    }
}

#[derive(Debug, Default)]
pub struct Single<T> {
    value: T,
    several: bool,
}

impl<T: Default + Clone> Aggregator for Single<T> {
    type Input = T;
    type Output = T;

    #[inline]
    fn update(&mut self, first: bool, value: T) {
        *self = Single { value, several: !first };
    }

    fn emit(&mut self) -> Result<T, Failure> {
        if self.several {
            fail!("`single` met more than one line in a group");
        }
        Ok(self.value.clone())
    }
}

impl<T: Default + Clone + Send> Merge for Single<T> {
    fn merge(&mut self, _: Self) {
        self.several = true;
    }
}
