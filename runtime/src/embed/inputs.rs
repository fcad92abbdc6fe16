//! Borrows a Rust program's values for a run.

use crate::value::Slice;
use crate::{Date, Month, Week};

/// The value after one `#`. A scalar is a column of one line.
#[derive(Debug)]
pub enum Input<'a> {
    /// Kernels read it where it lies.
    Lent(Slice<'a>),
    Texts(Vec<&'a str>),
}

impl Input<'_> {
    pub(crate) fn len(&self) -> usize {
        match self {
            Input::Lent(values) => values.len(),
            Input::Texts(texts) => texts.len(),
        }
    }
}

/// A type that Rust and a script store alike.
pub trait Lent: Sized {
    fn lend(values: &[Self]) -> Slice<'_>;
}

macro_rules! lent {
    ($($variant:ident($cell:ty)),*) => {
        $(impl Lent for $cell {
            fn lend(values: &[Self]) -> Slice<'_> {
                Slice::$variant(values)
            }
        })*
    };
}

lent!(Number(f64), Boolean(bool), Date(Date), Week(Week), Month(Month));

pub fn scalar<T: Lent>(value: &T) -> Input<'_> {
    Input::Lent(T::lend(std::slice::from_ref(value)))
}

pub fn column<'a, T: Lent + 'a>(values: &'a (impl AsRef<[T]> + ?Sized)) -> Input<'a> {
    Input::Lent(T::lend(values.as_ref()))
}

pub fn text(value: &(impl AsRef<str> + ?Sized)) -> Input<'_> {
    Input::Texts(vec![value.as_ref()])
}

pub fn texts<'a, T: AsRef<str> + 'a>(values: &'a (impl AsRef<[T]> + ?Sized)) -> Input<'a> {
    Input::Texts(values.as_ref().iter().map(T::as_ref).collect())
}
