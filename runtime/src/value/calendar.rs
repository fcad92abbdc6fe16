//! Days, weeks and months, each held as a count of periods since 2001-01-01.

/// A day of the proleptic Gregorian calendar, in the years 1 to 9999.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(#[doc(hidden)] pub i32);

/// An ISO 8601 week, Monday to Sunday.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Week(#[doc(hidden)] pub i32);

/// One month of one year.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Month(#[doc(hidden)] pub i32);
