//! The columns that a read takes from each file: one slot for each header of each field.

use super::request::{Field, Header, Kind, Read};
use super::spelling::{DatePattern, Marks};
use crate::{Failure, fail};

pub struct Slot<'a> {
    /// Its place among the read's fields.
    pub index: usize,
    pub field: Field<'a>,
    pub header: Header<'a>,
    pub may_be_absent: bool,
    /// The spelling of a number column, if an option gives it.
    pub marks: Option<Marks>,
    /// The spelling of a date column, if an option gives it.
    pub pattern: Option<DatePattern>,
}

impl<'a> Slot<'a> {
    pub fn all(request: &Read<'a>) -> Result<Vec<Slot<'a>>, Failure> {
        request.options.check()?;
        let mut slots = Vec::new();
        for (index, field) in request.fields.iter().enumerate() {
            if field.split == Some("") {
                fail!("The `split:` separator of column '{}' is empty.", field.header);
            }
            let has_fallback = request.fallbacks.iter().any(|fallback| fallback.0 == index)
                || request.selectors.iter().any(|selector| selector.field == Some(index));
            let number = field.number.or(request.options.number).filter(|_| field.kind == Kind::Number);
            let date = field.date.or(request.options.date).filter(|_| field.kind == Kind::Date);
            let own = [Header::Name(field.header)];
            for &header in if field.sources.is_empty() { &own } else { field.sources } {
                slots.push(Slot {
                    index,
                    field: Field {
                        is_unsafe: field.is_unsafe || request.is_unsafe,
                        // The count of its pieces is the count of the table's lines.
                        wanted: field.wanted || field.split.is_some(),
                        ..*field
                    },
                    header,
                    may_be_absent: field.optional || has_fallback,
                    marks: number.map(Marks::new).transpose()?,
                    pattern: date.map(DatePattern::new).transpose()?,
                });
            }
        }
        Ok(slots)
    }
}
