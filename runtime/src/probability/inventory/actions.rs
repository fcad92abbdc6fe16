//! `actionrwd.reward`: what an order placed now would cover, and how long its units would wait.

use super::demand::Model;
use super::{Demand, Role, at_least, by_item, cell, each_item, number};
use crate::aggregate::Aggregator;
use crate::engine::{Outcome, Run, Values};
use crate::probability::{Empirical, Ranvar, Stream, Zedfunc, cdf, constant, zedfunc_multiply};
use crate::value::View;

/// Gives each item's uncovered demand and holding time. After the model's, the items' vectors are
/// `StockOnHand`, `LeadTime`, `NumLeadTime`, `StepOfReorder` and `StockOffHand`. Orders have
/// `ArrivalTime` and `StockOnOrder`.
pub fn action_reward(run: &Run, demand: Demand, orders: Option<Role>) -> Outcome<Values> {
    let model = Model::new(run, "actionrwd.reward", demand)?;
    let [on_hand, lead, fixed_lead, step, off_hand] = [2, 3, 4, 5, 6].map(|column| model.items.2[column]);
    let orders = orders.map(|role| (by_item(role, model.items), role.2));
    let results = each_item(model.items, &|item| {
        let amount = |name, view: View, line| {
            at_least(model.name, name, number(view, line), 0.0).map(f64::round_ties_even)
        };
        let (on_hand, step) = (amount("StockOnHand", on_hand, item)?, amount("StepOfReorder", step, item)?);
        let mut pending: Vec<(&Ranvar, f64)> = Vec::new();
        if let Some((members, columns)) = &orders {
            for &line in members.group(item) {
                pending.push((cell(columns[0], line), amount("StockOnOrder", columns[1], line)?));
            }
        }
        let series = model.series(item)?;
        let horizon = series.lines.len();
        let (mut uncovered, mut unsold_from, mut waits) = (Empirical::default(), Empirical::default(), 0.0);
        let (mut demands, mut arrivals) = (Vec::new(), vec![0.0; horizon + 1]);
        for trajectory in 0..model.samples {
            let mut stream = series.draw(trajectory, &mut demands);
            let mut lead_time =
                || (stream.ranvar(cell(lead, item)) + number(fixed_lead, item)).round_ties_even().max(0.0);
            let (first, next) = (lead_time(), lead_time());
            let [start, end] = [first, first.max(step + next)].map(|period| (period as usize).min(horizon));
            arrivals.fill(0.0);
            for &(arrival, quantity) in &pending {
                arrivals[(stream.ranvar(arrival) as usize).min(horizon)] += quantity;
            }
            serve_downstream(cell(off_hand, item), &mut demands, &mut stream);

            let (mut stock, mut lost, mut outcome) = (on_hand, 0.0, -on_hand);
            for (period, (&demand, &arrival)) in demands.iter().zip(&arrivals).enumerate() {
                let served = demand.min(stock + arrival);
                stock += arrival - served;
                if period >= start {
                    // The new order's units after those that this demand would take wait one more period.
                    lost += demand - served;
                    unsold_from.update(false, lost + 1.0);
                    waits += 1.0;
                }
                if period + 1 == end {
                    outcome = if lost > 0.0 { lost } else { -stock };
                }
            }
            uncovered.update(false, outcome);
        }
        let holding =
            zedfunc_multiply(&cdf(&unsold_from.emit()?), &constant(waits / f64::from(model.samples)))?;
        Ok((uncovered.emit()?, holding))
    })?;
    let (uncovered, holding): (Vec<_>, Vec<_>) = results.into_iter().unzip();
    Ok(vec![uncovered.into(), holding.into()])
}

/// Removes each unit of demand with the chance that its rank has.
fn serve_downstream(chances: &Zedfunc, demands: &mut [f64], stream: &mut Stream) {
    let mut rank = 1.0;
    for demand in demands {
        let last = (rank + *demand - 1.0).min(crate::probability::LIMIT);
        for piece in chances.pieces_from(rank).take_while(|piece| piece.lo <= last) {
            while rank <= last.min(piece.hi) {
                // Far out, the chance barely moves over a thousandth of the rank.
                let run = if piece.polynomial.len() == 1 { f64::MAX } else { (rank / 1024.0).floor() };
                let end = (rank + run).min(last).min(piece.hi);
                let chance = piece.at((rank + end) / 2.0);
                *demand -= if chance > 0.0 { stream.successes(end - rank + 1.0, chance) } else { 0.0 };
                rank = end + 1.0;
            }
        }
    }
}
