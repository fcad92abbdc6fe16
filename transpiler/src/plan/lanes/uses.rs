//! Which stages use each register.

use std::collections::{HashMap, HashSet};

use super::{Stage, local_of};
use crate::kernel::{LocalId, Op};
use crate::plan::Expr;

/// Counts, for each local, the stages in which `uses` finds it.
fn count(stages: &[Stage], uses: fn(&Expr, &mut HashSet<LocalId>), counts: &mut HashMap<LocalId, usize>) {
    for stage in stages {
        let mut used = HashSet::new();
        match stage {
            Stage::Once(_) => {}
            Stage::Vector(statements) | Stage::Scalar(statements) | Stage::Total(statements) => {
                statements.iter().for_each(|statement| uses(statement, &mut used));
            }
            Stage::For { among, body, .. } => {
                used.extend(among);
                count(body, uses, counts);
            }
            Stage::While { active, body } => {
                used.insert(*active);
                count(body, uses, counts);
            }
        }
        used.into_iter().for_each(|local| *counts.entry(local).or_default() += 1);
    }
}

fn mentions(statement: &Expr, used: &mut HashSet<LocalId>) {
    statement.visit(&mut |part| used.extend(local_of(part).or(part.op.declares())));
}

fn target(statement: &Expr) -> Option<LocalId> {
    if statement.op == Op::Assign { local_of(&statement.operands[0]) } else { statement.op.declares() }
}

fn reads_of_others(statement: &Expr, used: &mut HashSet<LocalId>) {
    let own = target(statement);
    statement.visit(&mut |part| used.extend(local_of(part).filter(|&local| Some(local) != own)));
}

/// The locals that more than one stage mentions, in order.
pub(super) fn shared(stages: &[Stage]) -> Vec<LocalId> {
    let mut counts = HashMap::new();
    count(stages, mentions, &mut counts);
    let mut shared: Vec<LocalId> = counts.into_iter().filter(|used| used.1 > 1).map(|used| used.0).collect();
    shared.sort_unstable();
    shared
}

/// Drops the registers that only their own updates read. Being arrays, they would escape LLVM's notice.
pub(super) fn drop_unread(stages: &mut [Stage]) {
    fn keep(stages: &mut [Stage], read: &HashMap<LocalId, usize>) {
        for stage in stages {
            match stage {
                Stage::Vector(statements) => {
                    statements
                        .retain(|statement| target(statement).is_none_or(|local| read.contains_key(&local)));
                }
                Stage::For { body, .. } | Stage::While { body, .. } => keep(body, read),
                Stage::Once(_) | Stage::Scalar(_) | Stage::Total(_) => {}
            }
        }
    }
    let mut read = HashMap::new();
    count(stages, reads_of_others, &mut read);
    keep(stages, &read);
}
