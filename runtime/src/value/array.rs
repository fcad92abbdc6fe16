//! Arrays as values: copies share their elements until one of them changes.

use std::collections::VecDeque;
use std::sync::Arc;

/// A lower bound and a run of elements.
#[derive(Debug, Clone)]
pub struct Array<T> {
    low: i64,
    /// `None` when never filled, so that the default costs no allocation.
    items: Option<Arc<VecDeque<T>>>,
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Array { low: 1, items: None }
    }
}

impl<T> Array<T> {
    pub fn low(&self) -> i64 {
        self.low
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.items.iter().flat_map(|items| items.iter())
    }
}

impl<T: PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        self.low == other.low && self.iter().eq(other.iter())
    }
}
