//! Makes tables from tables.

use super::codes::Codes;
use super::order::Members;
use crate::engine::{Lines, MAX_LINES, Outcome, Run, Value, Values};
use crate::value::{Array, Cell, Slice, View, number_text};
use crate::{Failure, fail};

pub(crate) fn check_lines(lines: usize, table: &str) -> Result<Value, Failure> {
    if lines > MAX_LINES {
        fail!("{table} would have {lines} lines, over the maximum of {MAX_LINES}");
    }
    Ok(Value::count(lines))
}

/// Gives a table of the distinct keys in ascending order, the group of each line, and the first line
/// of each group.
pub fn group(_: &Run, lines: Lines, keys: &[View]) -> Outcome<Values> {
    let (codes, firsts) = Codes::of_all(lines, keys).dense(lines);
    Ok(vec![Value::count(codes.bound), codes.of_line.into(), firsts.into()])
}

/// Gives a cross table. Kernels work out the factors' lines from a line's number.
pub fn cross(_: &Run, left: usize, right: usize) -> Outcome<Values> {
    Ok(vec![check_lines(left * right, "this cross table")?])
}

/// Gives a table with `count(line)` lines for each live line, and the origin of each.
fn extend(lines: Lines, what: &str, count: &dyn Fn(usize) -> usize) -> Result<(Value, Vec<u32>), Failure> {
    let total = lines.iter().map(count).fold(0, usize::saturating_add);
    let table = check_lines(total, what)?;
    let mut origins = Vec::with_capacity(total);
    lines.iter().for_each(|line| origins.resize(origins.len() + count(line), line as u32));
    Ok((table, origins))
}

fn range_counts<'a>(lines: Lines, counts: View<'a>) -> Result<impl Fn(usize) -> usize + 'a, Failure> {
    let count = move |line| f64::slice(counts.values)[counts.position(line)];
    match lines.iter().map(count).find(|count| *count < 0.0 || count.fract() != 0.0) {
        Some(bad) => {
            fail!("`extend.range` needs a whole number that is not negative, not {}", number_text(bad))
        }
        None => Ok(move |line| count(line) as usize),
    }
}

/// Fails where `extend.range` would, for a table that nothing may read.
pub fn check_range(_: &Run, lines: Lines, counts: View) -> Outcome<Values> {
    let count = range_counts(lines, counts)?;
    check_lines(lines.iter().map(count).fold(0, usize::saturating_add), "`extend.range`")?;
    Ok(Vec::new())
}

/// Gives the table of `extend.range` on a vector, the origin of each line, and its `N`.
pub fn range(_: &Run, lines: Lines, counts: View) -> Outcome<Values> {
    let count = range_counts(lines, counts)?;
    let (table, origins) = extend(lines, "`extend.range`", &count)?;
    let mut numbers = Vec::with_capacity(origins.len());
    lines.iter().for_each(|line| numbers.extend((1..count(line) as u32 + 1).map(f64::from)));
    Ok(vec![table, origins.into(), numbers.into()])
}

/// Gives the table of `extend.range` on a scalar. Its `N` follows from a line's number.
pub fn scalar_range(_: &Run, count: f64) -> Outcome<Values> {
    let counts = [count];
    let count = range_counts(Lines::all(1), View { values: Slice::Number(&counts), via: None })?;
    Ok(vec![check_lines(count(0), "`extend.range`")?])
}

/// Pairs each live left line with the right lines of the group that it designates, if any.
/// Gives the table, and the left and right line of each pair.
pub fn join(
    _: &Run,
    left: Lines,
    wanted: &[u32],
    right: Lines,
    group: &[u32],
    groups: usize,
) -> Outcome<Values> {
    let members = Members::new(right, Some(group), groups, &[]);
    let groups: Vec<&[u32]> = members.groups().collect();
    let matching = |line: usize| groups.get(wanted[line] as usize).copied().unwrap_or_default();
    let (table, lefts) = extend(left, "this join", &|line| matching(line).len())?;
    let rights: Vec<u32> = left.iter().flat_map(matching).copied().collect();
    Ok(vec![table, lefts.into(), rights.into()])
}

/// Gives the table of `extend.array`, the origin of each line, its index and its element.
pub fn elements(_: &Run, lines: Lines, arrays: View) -> Outcome<Values> {
    fn unpack<T: Cell>(lines: Lines, arrays: &[Array<T>], view: View) -> Outcome<Values> {
        let array = |line| &arrays[view.position(line)];
        let (table, origins) = extend(lines, "`extend.array`", &|line| array(line).count())?;
        let (mut indices, mut items) = (Vec::<f64>::new(), Vec::<T>::new());
        for array in lines.iter().map(array) {
            indices.extend((array.low()..).take(array.count()).map(|index| index as f64));
            items.extend(array.iter().cloned());
        }
        Ok(vec![table, origins.into(), indices.into(), items.into()])
    }
    match arrays.values {
        Slice::Numbers(values) => unpack(lines, values, arrays),
        Slice::Booleans(values) => unpack(lines, values, arrays),
        Slice::Texts(values) => unpack(lines, values, arrays),
        Slice::Dates(values) => unpack(lines, values, arrays),
        Slice::Weeks(values) => unpack(lines, values, arrays),
        Slice::Months(values) => unpack(lines, values, arrays),
        other => unpack::<u32>(lines, Cell::slice(other), arrays),
    }
}

/// Gives each live line the number, from 0, of its segment among `count` equal ones.
pub fn segments(_: &Run, lines: Lines, count: usize) -> Outcome<Values> {
    let (mut segments, live) = (vec![0.0; lines.count], lines.live_count());
    lines.iter().enumerate().for_each(|(position, line)| segments[line] = (position * count / live) as f64);
    Ok(vec![segments.into()])
}
