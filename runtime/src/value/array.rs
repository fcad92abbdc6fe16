//! Arrays as values: copies share their elements until one of them changes.
//!
//! An operation takes its array last and by value. When the script no longer needs the old array,
//! generated code moves it in after the other arguments have read it, and nothing is copied.

use std::collections::VecDeque;

// With no weak references, telling that an array is not shared takes no atomic write.
use triomphe::Arc;

use super::{Text, number_text};
use crate::{Failure, fail, library};

const MAX_ELEMENTS: usize = 100_000_000;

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

impl<T: PartialEq> PartialEq for Array<T> {
    fn eq(&self, other: &Self) -> bool {
        self.low == other.low && self.iter().eq(other.iter())
    }
}

fn bound(number: f64) -> Result<i64, Failure> {
    if number.fract() != 0.0 || number.abs() > 1e15 {
        fail!("the bound {} is out of range: an array's bounds are whole numbers", number_text(number));
    }
    Ok(number as i64)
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
fn out_of_range(index: f64, low: i64, size: usize) -> Failure {
    let (index, high) = (number_text(index), low + size as i64 - 1);
    Failure::new(format!("index {index} is out of range: the array's bounds are {low} to {high}"))
}

impl<T> Array<T> {
    pub fn low(&self) -> i64 {
        self.low
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.items.iter().flat_map(|items| items.iter())
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> usize {
        self.items.as_ref().map_or(0, |items| items.len())
    }

    #[inline(always)]
    pub fn size(&self) -> f64 {
        self.count() as f64
    }

    #[inline(always)]
    pub fn lower_bound(&self) -> f64 {
        self.low as f64
    }

    #[inline(always)]
    pub fn upper_bound(&self) -> f64 {
        self.lower_bound() + self.size() - 1.0
    }

    #[inline(always)]
    fn offset(&self, index: f64) -> Result<usize, Failure> {
        let whole = index as i64;
        let offset = whole.wrapping_sub(self.low) as usize;
        if whole as f64 == index && offset < self.count() {
            Ok(offset)
        } else {
            Err(out_of_range(index, self.low, self.count()))
        }
    }

    /// Another array with the same bounds.
    pub fn map<U>(&self, convert: &dyn Fn(&T) -> U) -> Array<U> {
        Array { low: self.low, items: Some(Arc::new(self.iter().map(convert).collect())) }
    }
}

impl Array<Text> {
    /// The array as `[1: a, b]`.
    pub fn text(&self) -> Result<Text, Failure> {
        let mut text = format!("[{}:", self.low);
        for (position, item) in self.iter().enumerate() {
            text.push_str(if position == 0 { " " } else { ", " });
            text.push_str(item);
        }
        library::concat(&[&text, "]"])
    }
}

impl<T: Clone> Array<T> {
    #[inline(always)]
    fn items_mut(&mut self) -> &mut VecDeque<T> {
        if !self.items.as_ref().is_some_and(Arc::is_unique) {
            self.items = Some(Self::copy(self.items.take()));
        }
        self.items.as_mut().and_then(Arc::get_mut).expect("nothing shares a fresh copy")
    }

    #[cold]
    fn copy(items: Option<Arc<VecDeque<T>>>) -> Arc<VecDeque<T>> {
        Arc::new(items.as_deref().cloned().unwrap_or_default())
    }

    pub fn new(low: f64, items: Vec<T>) -> Result<Self, Failure> {
        Ok(Array { low: bound(low)?, items: (!items.is_empty()).then(|| Arc::new(items.into())) })
    }

    pub fn fill(low: f64, high: f64, value: T) -> Result<Self, Failure> {
        let size = check_size((bound(high)? - bound(low)? + 1).max(0) as usize)?;
        Array::new(low, vec![value; size])
    }

    #[inline(always)]
    pub fn get(index: f64, array: &Self) -> Result<T, Failure> {
        let offset = array.offset(index)?;
        let item = array.items.as_ref().and_then(|items| items.get(offset));
        item.cloned().ok_or_else(|| out_of_range(index, array.low, 0))
    }

    #[inline(always)]
    pub fn set(index: f64, value: T, mut array: Self) -> Result<Self, Failure> {
        let offset = array.offset(index)?;
        array.items_mut()[offset] = value;
        Ok(array)
    }

    #[inline(always)]
    pub fn add_high(value: T, mut array: Self) -> Result<Self, Failure> {
        check_size(array.count() + 1)?;
        array.items_mut().push_back(value);
        Ok(array)
    }

    #[inline(always)]
    pub fn add_low(value: T, mut array: Self) -> Result<Self, Failure> {
        check_size(array.count() + 1)?;
        array.items_mut().push_front(value);
        array.low -= 1;
        Ok(array)
    }

    #[inline(always)]
    pub fn remove_high(mut array: Self) -> Result<Self, Failure> {
        if array.items_mut().pop_back().is_none() {
            return Err(out_of_range(array.upper_bound(), array.low, 0));
        }
        Ok(array)
    }

    #[inline(always)]
    pub fn remove_low(mut array: Self) -> Result<Self, Failure> {
        if array.items_mut().pop_front().is_none() {
            return Err(out_of_range(array.lower_bound(), array.low, 0));
        }
        array.low += 1;
        Ok(array)
    }

    pub fn set_low(low: f64, array: Self) -> Result<Self, Failure> {
        Ok(Array { low: bound(low)?, ..array })
    }

    pub fn adjust(low: f64, high: f64, mut array: Self) -> Result<Self, Failure> {
        if bound(high)? < bound(low)? {
            return Array::new(low, Vec::new());
        }
        let (first, last) = (array.offset(low)?, array.offset(high)?);
        match array.items.as_mut().and_then(Arc::get_mut) {
            Some(items) => {
                items.truncate(last + 1);
                items.drain(..first);
                Array::set_low(low, array)
            }
            None => {
                let kept = array.items.iter().flat_map(|items| items.range(first..=last));
                Array::new(low, kept.cloned().collect())
            }
        }
    }

    pub fn catenate(more: Self, mut array: Self) -> Result<Self, Failure> {
        check_size(array.count() + more.count())?;
        array.items_mut().extend(more.iter().cloned());
        Ok(array)
    }
}
