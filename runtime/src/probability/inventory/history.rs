//! The distribution of past totals over a window of days.

use super::{Items, Role, at_least, by_item, cell, each_item, integer_from, number};
use crate::aggregate::Aggregator;
use crate::engine::{Outcome, Run, Values};
use crate::probability::{Ranvar, WeightedEmpirical};
use crate::{Date, Failure};

/// Takes an item and the total before each of its days, which ends with the total of all.
type Windows<'a> = &'a (dyn Fn(u32, &[f64], &mut WeightedEmpirical) -> Result<(), Failure> + Sync);

/// The vectors of the items start with their first and last day; events have a date and a quantity.
fn over_history(items: Items, events: Role, censored: Option<Role>, windows: Windows) -> Outcome<Values> {
    let (sales, outages) = (by_item(events, items), censored.map(|role| (by_item(role, items), role.2[0])));
    let ranvars = each_item(items, &|item| {
        let [start, end] = [0, 1].map(|column| cell::<Date>(items.2[column], item).0);
        let place = |date: &Date| (date.0 - start) as usize;
        let mut days = vec![Some(0.0); (end - start + 1).max(0) as usize];
        for &line in sales.group(item) {
            if let Some(Some(total)) = days.get_mut(place(cell(events.2[0], line))) {
                *total += number(events.2[1], line);
            }
        }
        if let Some((members, dates)) = &outages {
            for &line in members.group(item) {
                days.get_mut(place(cell(*dates, line))).map(Option::take);
            }
        }
        let mut totals = vec![0.0];
        days.into_iter().flatten().for_each(|quantity| totals.push(totals[totals.len() - 1] + quantity));
        let mut observed = WeightedEmpirical::default();
        windows(item, &totals, &mut observed)?;
        observed.emit()
    })?;
    Ok(vec![ranvars.into()])
}

/// Gives `ranvar.segment`. The items also have a horizon and a step.
pub fn window_totals(_: &Run, items: Items, events: Role, censored: Option<Role>) -> Outcome<Values> {
    over_history(items, events, censored, &|item, totals, observed| {
        let horizon = integer_from("ranvar.segment", "horizon", number(items.2[2], item), 1.0)?;
        let step = integer_from("ranvar.segment", "step", number(items.2[3], item), 1.0)?;
        for window in totals.windows(horizon as usize + 1).step_by(step as usize) {
            observed.update(false, (window[window.len() - 1] - window[0], 1.0));
        }
        Ok(())
    })
}

/// Gives `ranvar.periodicr`. The items also have a ranvar of horizons.
pub fn periodic_totals(_: &Run, items: Items, events: Role, censored: Option<Role>) -> Outcome<Values> {
    over_history(items, events, censored, &|item, totals, observed| {
        let (horizons, days) = (cell::<Ranvar>(items.2[2], item), totals.len() - 1);
        at_least("ranvar.periodicr", "horizon", horizons.lowest(), 0.0)?;
        for horizon in horizons.buckets() {
            for first in 0..days {
                let end = first + horizon.mean.round() as usize;
                let total = (end / days) as f64 * totals[days] + totals[end % days] - totals[first];
                observed.update(false, (total, horizon.mass));
            }
        }
        Ok(())
    })
}
