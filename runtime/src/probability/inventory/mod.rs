//! The operations on whole tables that make or take ranvars and zedfuncs. They follow the rules of `ops`.

mod actions;
mod demand;
mod history;
mod tables;

pub use actions::*;
pub use demand::{Demand, action_dampen, action_demand, action_segment};
pub use history::*;
pub use tables::*;

use crate::Failure;
use crate::engine::{Fault, Lines, Outcome, map_each};
use crate::ops::Members;
use crate::value::{Cell, View};

/// A table downstream of the items: its lines, the item of each, and its vectors.
pub type Role<'a> = (Lines<'a>, &'a [u32], &'a [View<'a>]);

/// The items: their lines, the name of their table, and their vectors.
pub type Items<'a> = (Lines<'a>, &'static str, &'a [View<'a>]);

fn cell<'a, T: Cell>(view: View<'a>, line: u32) -> &'a T {
    &T::slice(view.values)[view.position(line as usize)]
}

fn number(view: View, line: u32) -> f64 {
    *cell(view, line)
}

/// The live lines of a role, item by item.
fn by_item((lines, item_of, _): Role, (items, ..): Items) -> Members {
    Members::new(lines, Some(item_of), items.count, &[])
}

/// Works on each live item, in parallel. The first item that fails is the one reported.
fn each_item<T: Default + Send>(
    (items, table, _): Items,
    work: &(dyn Fn(u32) -> Result<T, Failure> + Sync),
) -> Outcome<Vec<T>> {
    let one = |item: usize| match items.is_live(item) {
        true => work(item as u32).map_err(|failure| Fault::from(failure).on_line(table, item as u32)),
        false => Ok(T::default()),
    };
    let size = items.count.div_ceil(256).max(1);
    let starts = (0..items.count).step_by(size).collect();
    let blocks = map_each(starts, &|first| (first..items.count.min(first + size)).map(one).collect());
    Ok(blocks.into_iter().collect::<Outcome<Vec<Vec<T>>>>()?.into_iter().flatten().collect())
}

/// Fails, naming a function and its argument, unless the value passes.
fn require(function: &str, argument: &str, value: f64, holds: bool, wanted: &str) -> Result<f64, Failure> {
    if !holds {
        crate::fail!(
            "{function}: `{argument}` is {}, and must be {wanted}.",
            crate::value::number_text(value)
        );
    }
    Ok(value)
}

fn at_least(function: &str, argument: &str, value: f64, least: f64) -> Result<f64, Failure> {
    if value >= least {
        Ok(value)
    } else {
        require(function, argument, value, false, &format!("at least {least}"))
    }
}

fn integer(function: &str, argument: &str, value: f64) -> Result<f64, Failure> {
    require(
        function,
        argument,
        value,
        value.fract() == 0.0 && value.abs() <= super::LIMIT,
        "an integer, up to 1e15",
    )
}

fn integer_from(function: &str, argument: &str, value: f64, least: f64) -> Result<f64, Failure> {
    at_least(function, argument, integer(function, argument, value)?, least)
}
