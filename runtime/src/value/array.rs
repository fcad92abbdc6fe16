//! Arrays as values: copies share their elements until one of them changes.
//!
//! An operation takes its array last and by value. When the script no longer needs the old array,
//! generated code moves it in after the other arguments have read it, and nothing is copied.

use std::collections::VecDeque;

// With no weak references, telling that an array is not shared takes no atomic write.
use triomphe::{Arc, UniqueArc};

use super::{Text, nearest_whole, number_text};
use crate::{Failure, fail, library};

const MAX_ELEMENTS: usize = 100_000_000;

/// A lower bound and a run of elements.
///
/// It is one pointer, so that it moves through a register. The default has none, and costs no allocation.
#[derive(Debug, Clone)]
pub struct Array<T>(Option<Arc<Elements<T>>>);

#[derive(Debug, Clone)]
struct Elements<T> {
    /// A whole number.
    low: f64,
    items: VecDeque<T>,
}

impl<T> Default for Array<T> {
    fn default() -> Self {
        Array(None)
    }
}

impl<T: PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        self.low() == other.low() && self.iter().eq(other.iter())
    }
}

fn bound(number: f64) -> Result<f64, Failure> {
    if number.fract() != 0.0 || number.abs() > 1e15 {
        fail!("the bound {} is out of range: an array's bounds are whole numbers", number_text(number));
    }
    Ok(number + 0.0)
}

#[inline]
fn check_size(size: usize) -> Result<usize, Failure> {
    if size > MAX_ELEMENTS { Err(too_long(size)) } else { Ok(size) }
}

#[cold]
fn too_long(size: usize) -> Failure {
    Failure::new(format!("an array of {size} elements is over the maximum of {MAX_ELEMENTS}"))
}

#[cold]
fn out_of_range(index: f64, low: f64, size: usize) -> Failure {
    let [index, low, high] = [index, low, low + size as f64 - 1.0].map(number_text);
    Failure::new(format!("index {index} is out of range: the array's bounds are {low} to {high}"))
}

impl<T> Elements<T> {
    #[cold]
    fn empty() -> Arc<Self> {
        Arc::new(Elements { low: 1.0, items: VecDeque::new() })
    }

    #[inline(always)]
    fn offset(&self, index: f64) -> Result<usize, Failure> {
        // Any index that is out of range or not whole gives an offset that fails the test below.
        let offset = nearest_whole(index - self.low).0 as u32;
        if self.low + f64::from(offset) == index && (offset as usize) < self.items.len() {
            Ok(offset as usize)
        } else {
            Err(out_of_range(index, self.low, self.items.len()))
        }
    }
}

impl<T> Array<T> {
    fn of(low: f64, items: VecDeque<T>) -> Self {
        Array((low != 1.0 || !items.is_empty()).then(|| Arc::new(Elements { low, items })))
    }

    pub fn low(&self) -> i64 {
        self.lower_bound() as i64
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().flat_map(|elements| elements.items.iter())
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |elements| elements.items.len())
    }

    #[inline(always)]
    pub fn size(&self) -> f64 {
        self.count() as f64
    }

    #[inline(always)]
    pub fn lower_bound(&self) -> f64 {
        self.0.as_ref().map_or(1.0, |elements| elements.low)
    }

    #[inline(always)]
    pub fn upper_bound(&self) -> f64 {
        self.lower_bound() + self.size() - 1.0
    }

    /// The elements, among which an index is about to be looked for.
    #[inline(always)]
    fn indexed(&self, index: f64) -> Result<&Elements<T>, Failure> {
        self.0.as_deref().ok_or_else(|| out_of_range(index, 1.0, 0))
    }

    /// Another array with the same bounds.
    pub fn map<U>(&self, convert: &dyn Fn(&T) -> U) -> Array<U> {
        Array::of(self.lower_bound(), self.iter().map(convert).collect())
    }
}

impl Array<Text> {
    /// The array as `[1: a, b]`.
    pub fn text(&self) -> Result<Text, Failure> {
        let mut text = format!("[{}:", self.low());
        for (position, item) in self.iter().enumerate() {
            text.push_str(if position == 0 { " " } else { ", " });
            text.push_str(item);
        }
        library::concat(&[&text, "]"])
    }
}

impl<T: Clone> Array<T> {
    /// Changes the elements in place, having copied them if they are shared.
    #[inline(always)]
    fn edit(self, change: impl FnOnce(&mut Elements<T>)) -> Self {
        let shared = self.0.unwrap_or_else(Elements::empty);
        let mut own = Arc::try_unique(shared).unwrap_or_else(Self::copy);
        change(&mut own);
        Array(Some(own.shareable()))
    }

    #[cold]
    fn copy(shared: Arc<Elements<T>>) -> UniqueArc<Elements<T>> {
        UniqueArc::new(Elements::clone(&shared))
    }

    pub fn new(low: f64, items: Vec<T>) -> Result<Self, Failure> {
        Ok(Array::of(bound(low)?, items.into()))
    }

    pub fn fill(low: f64, high: f64, value: T) -> Result<Self, Failure> {
        let size = check_size((bound(high)? - bound(low)? + 1.0).max(0.0) as usize)?;
        Array::new(low, vec![value; size])
    }

    #[inline(always)]
    pub fn get(index: f64, array: &Self) -> Result<T, Failure> {
        let elements = array.indexed(index)?;
        Ok(elements.items[elements.offset(index)?].clone())
    }

    #[inline(always)]
    pub fn set(index: f64, value: T, array: Self) -> Result<Self, Failure> {
        let offset = array.indexed(index)?.offset(index)?;
        Ok(array.edit(|elements| elements.items[offset] = value))
    }

    #[inline(always)]
    pub fn add_high(value: T, array: Self) -> Result<Self, Failure> {
        check_size(array.count() + 1)?;
        Ok(array.edit(|elements| elements.items.push_back(value)))
    }

    #[inline(always)]
    pub fn add_low(value: T, array: Self) -> Result<Self, Failure> {
        check_size(array.count() + 1)?;
        Ok(array.edit(|elements| {
            elements.items.push_front(value);
            elements.low -= 1.0;
        }))
    }

    #[inline(always)]
    pub fn remove_high(array: Self) -> Result<Self, Failure> {
        if array.count() == 0 {
            return Err(out_of_range(array.upper_bound(), array.lower_bound(), 0));
        }
        Ok(array.edit(|elements| drop(elements.items.pop_back())))
    }

    #[inline(always)]
    pub fn remove_low(array: Self) -> Result<Self, Failure> {
        if array.count() == 0 {
            return Err(out_of_range(array.lower_bound(), array.lower_bound(), 0));
        }
        Ok(array.edit(|elements| {
            elements.items.pop_front();
            elements.low += 1.0;
        }))
    }

    pub fn set_low(low: f64, array: Self) -> Result<Self, Failure> {
        let low = bound(low)?;
        Ok(if low == array.lower_bound() { array } else { array.edit(|elements| elements.low = low) })
    }

    pub fn adjust(low: f64, high: f64, array: Self) -> Result<Self, Failure> {
        let (start, end) = (bound(low)?, bound(high)?);
        if end < start {
            return Array::new(low, Vec::new());
        }
        let elements = array.indexed(low)?;
        let kept = elements.offset(low)?..=elements.offset(high)?;
        if !array.0.as_ref().is_some_and(Arc::is_unique) {
            return Ok(Array::of(start, elements.items.range(kept).cloned().collect()));
        }
        Ok(array.edit(|elements| {
            elements.items.truncate(kept.end() + 1);
            elements.items.drain(..*kept.start());
            elements.low = start;
        }))
    }

    pub fn catenate(more: Self, array: Self) -> Result<Self, Failure> {
        check_size(array.count() + more.count())?;
        Ok(array.edit(|elements| elements.items.extend(more.iter().cloned())))
    }
}
