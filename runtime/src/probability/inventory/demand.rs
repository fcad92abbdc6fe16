//! Simulated trajectories of demand, and the functions that only observe them.

use std::collections::BTreeMap;

use super::tables::seed_key;
use super::{Items, Role, at_least, by_item, cell, each_item, integer, number, require};
use crate::aggregate::Aggregator;
use crate::engine::{Outcome, Run, Values};
use crate::ops::Members;
use crate::probability::{DrawKey, Empirical, Pieces, Ranvar, Stream, branch, seeded};
use crate::value::{View, number_text};
use crate::{Failure, fail};

/// The items, whose vectors start with `Dispersion` and `Alpha`; the periods, with `TimeIndex` and
/// `Baseline`; `Samples`; and `Seed`.
pub type Demand<'a> = (Items<'a>, Role<'a>, f64, f64);

pub(super) struct Model<'a> {
    pub name: &'static str,
    pub items: Items<'a>,
    pub samples: u32,
    periods: Members,
    times: View<'a>,
    baselines: View<'a>,
    key: DrawKey,
}

/// The periods of one item or of one store.
pub(super) struct Series {
    /// In the order of time.
    pub lines: Vec<u32>,
    baselines: Vec<f64>,
    dispersion: f64,
    alpha: f64,
    key: DrawKey,
}

impl<'a> Model<'a> {
    pub fn new(
        run: &Run,
        name: &'static str,
        (items, periods, samples, seed): Demand<'a>,
    ) -> Result<Self, Failure> {
        let fits = (1.0..=10_000.0).contains(&samples) && samples.fract() == 0.0;
        let samples = require(name, "Samples", samples, fits, "an integer from 1 to 10000")? as u32;
        let (times, baselines, key) =
            (periods.2[0], periods.2[1], seeded(seed_key(run), (seed + 0.0).to_bits()));
        Ok(Model { name, items, samples, periods: by_item(periods, items), times, baselines, key })
    }

    pub fn series(&self, item: u32) -> Result<Series, Failure> {
        self.series_of(item, self.periods.group(item).to_vec(), branch(self.key, item))
    }

    fn series_of(&self, item: u32, mut lines: Vec<u32>, key: DrawKey) -> Result<Series, Failure> {
        let time = |line: u32| number(self.times, line);
        lines.sort_by(|&a, &b| time(a).total_cmp(&time(b)));
        if let Some(pair) = lines.windows(2).find(|pair| time(pair[0]) == time(pair[1])) {
            fail!("{}: two periods have the `TimeIndex` {}.", self.name, number_text(time(pair[0])));
        }
        let baseline = |&line: &u32| at_least(self.name, "Baseline", number(self.baselines, line), 0.0);
        let baselines = lines.iter().map(baseline).collect::<Result<_, _>>()?;
        let [dispersion, alpha] = [0, 1].map(|column| number(self.items.2[column], item));
        at_least(self.name, "Dispersion", dispersion, 1.0)?;
        require(self.name, "Alpha", alpha, (0.0..=1.0).contains(&alpha), "from 0 to 1")?;
        Ok(Series { lines, baselines, dispersion, alpha, key })
    }
}

impl Series {
    /// Draws the demand of each period. Gives the stream of the trajectory's other draws.
    pub fn draw(&self, trajectory: u32, demands: &mut Vec<f64>) -> Stream {
        let (key, mut level) = (branch(self.key, trajectory), 1.0);
        demands.clear();
        for (period, &baseline) in (0u32..).zip(&self.baselines) {
            let demand =
                Stream::new(branch(key, period)).negative_binomial(baseline * level, self.dispersion);
            if baseline > 0.0 {
                level = (1.0 - self.alpha) * level + self.alpha * demand / baseline;
            }
            demands.push(demand);
        }
        Stream::new(key)
    }
}

/// The lines that observe an item.
type LinesOf<'a> = &'a (dyn Fn(u32, &Series) -> Result<Vec<u32>, Failure> + Sync);
/// Takes a line, its rank, and the total demand before each period.
type Observe<'a> = &'a (dyn Fn(u32, usize, &[f64], &mut Stream) -> f64 + Sync);

/// Gives a ranvar for each of `count` lines. Those of an item observe the same trajectories.
fn observe_totals(model: &Model, count: usize, lines_of: LinesOf, observe: Observe) -> Outcome<Values> {
    let observed = each_item(model.items, &|item| {
        let series = model.series(item)?;
        let mut tallies: Vec<_> =
            lines_of(item, &series)?.into_iter().map(|line| (line, Empirical::default())).collect();
        let mut totals = Vec::new();
        for trajectory in 0..model.samples {
            let mut stream = series.draw(trajectory, &mut totals);
            totals.insert(0, 0.0);
            (1..totals.len()).for_each(|period| totals[period] += totals[period - 1]);
            for (rank, (line, tally)) in tallies.iter_mut().enumerate() {
                tally.update(false, observe(*line, rank, &totals, &mut stream));
            }
        }
        tallies.iter_mut().map(|(line, tally)| Ok((*line, tally.emit()?))).collect::<Result<Vec<_>, _>>()
    })?;
    let mut ranvars = vec![Ranvar::default(); count];
    observed.into_iter().flatten().for_each(|(line, ranvar)| ranvars[line as usize] = ranvar);
    Ok(vec![ranvars.into()])
}

/// Gives each period's cumulative demand.
pub fn action_demand(run: &Run, demand: Demand) -> Outcome<Values> {
    let model = Model::new(run, "actionrwd.demand", demand)?;
    observe_totals(&model, demand.1.0.count, &|_, series| Ok(series.lines.clone()), &|_, rank, totals, _| {
        totals[rank + 1]
    })
}

/// Gives the demand over each segment, which has a `Start`, a `Duration` and a `FixedStart`.
pub fn action_segment(run: &Run, demand: Demand, segments: Role) -> Outcome<Values> {
    let model = Model::new(run, "actionrwd.segment", demand)?;
    let (members, columns) = (by_item(segments, model.items), segments.2);
    let checked = |&line: &u32| integer(model.name, "FixedStart", number(columns[2], line)).map(|_| line);
    let lines_of = |item: u32, _: &Series| members.group(item).iter().map(checked).collect();
    observe_totals(&model, segments.0.count, &lines_of, &|line, _, totals, stream| {
        let start = number(columns[2], line) + stream.ranvar(cell(columns[0], line));
        let end = start + stream.ranvar(cell(columns[1], line)).max(0.0);
        let before = |period: f64| totals[(period as usize).min(totals.len() - 1)];
        before(end) - before(start)
    })
}

/// Gives the chance that the stores' own stock serves each unit of an item's demand.
pub fn action_dampen(run: &Run, demand: Demand, store_of: &[u32], stocks: View) -> Outcome<Values> {
    let model = Model::new(run, "actionrwd.dampen", demand)?;
    let chances = each_item(model.items, &|item| {
        let mut lines = model.periods.group(item).to_vec();
        lines.sort_by_key(|&line| store_of[line as usize]);
        let stores = lines.chunk_by(|&a, &b| store_of[a as usize] == store_of[b as usize]).map(|lines| {
            let store = store_of[lines[0] as usize];
            let stock = at_least(model.name, "StockOnHand", number(stocks, store), 0.0)?.floor();
            Ok((model.series_of(item, lines.to_vec(), branch(branch(model.key, item), store))?, stock))
        });
        let stores = stores.collect::<Result<Vec<_>, Failure>>()?;
        Ok(least_share(coverage(&model, &stores)))
    })?;
    Ok(vec![chances.into()])
}

/// After each rank of unit, the changes in how many trajectories cover the next one, and have one.
fn coverage(model: &Model, stores: &[(Series, f64)]) -> BTreeMap<u64, [f64; 2]> {
    let mut times: Vec<_> =
        stores.iter().flat_map(|(series, _)| &series.lines).map(|&line| number(model.times, line)).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let (mut changes, mut demands) = (BTreeMap::<u64, [f64; 2]>::new(), Vec::new());
    for trajectory in 0..model.samples {
        let mut moments = vec![(0.0, 0.0); times.len()];
        for &(ref series, mut stock) in stores {
            series.draw(trajectory, &mut demands);
            for (&line, &demand) in series.lines.iter().zip(&demands) {
                let (covered, units) =
                    &mut moments[times.partition_point(|&time| time < number(model.times, line))];
                (*covered, *units, stock) =
                    (*covered + demand.min(stock), *units + demand, (stock - demand).max(0.0));
            }
        }
        // Simultaneous units come in any order, so each has the same chance to be a covered one.
        let (mut rank, mut held) = (0.0, [0.0; 2]);
        let shares = moments
            .iter()
            .filter(|(_, units)| *units > 0.0)
            .map(|(covered, units)| ([covered / units, 1.0], *units));
        for (share, units) in shares.chain([([0.0; 2], 0.0)]) {
            if share != held {
                let change = changes.entry(rank as u64).or_default();
                *change = [0, 1].map(|side| change[side] + share[side] - held[side]);
            }
            (rank, held) = ((rank + units).min(crate::probability::LIMIT), share);
        }
    }
    changes
}

fn least_share(changes: BTreeMap<u64, [f64; 2]>) -> crate::probability::Zedfunc {
    let (mut pieces, mut covered, mut present, mut least) = (Pieces::default(), 0.0, 0.0, 1.0f64);
    pieces.push(0.0, &[0.0]);
    for (rank, change) in changes {
        pieces.push(rank as f64, &[least]);
        (covered, present) = (covered + change[0], present + change[1]);
        least = if covered > 1e-9 { least.min(covered / present) } else { 0.0 };
    }
    pieces.ending_with(0.0)
}
