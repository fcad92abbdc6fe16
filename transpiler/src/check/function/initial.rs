//! `for initial`, which becomes a plain loop over locals.

use std::collections::{BTreeMap, BTreeSet};

use super::locals::{Binding, Role, Routine};
use crate::check::placement::construct;
use crate::check::refusal::{plural, suggesting};
use crate::check::statement::defined_names;
use crate::check::{Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::kernel::{ArrayOp, Comparison, Op};
use crate::syntax::ast::{self, Initial, LoopResult};
use crate::types::Type;

const DEFAULT_LIMIT: u32 = 10_000_000;
const KINDS: [&str; 7] = ["value", "array", "sum", "product", "least", "greatest", "catenate"];

/// The code for the results: before the loop, on each instance, and their values after it.
#[derive(Default)]
struct Results {
    start: Vec<Expr>,
    collect: Vec<Expr>,
    values: Vec<Expr>,
}

impl Checker<'_> {
    /// A loop in the script runs once for each line of the vectors that it reads.
    pub(in crate::check) fn script_initial(&mut self, initial: &Initial, targets: usize) -> Checked<Expr> {
        let (value, captures, key) = self.with(
            |around| &mut around.routine,
            Some(Routine::new(None)),
            |this| {
                (
                    this.initial(initial, targets),
                    std::mem::take(&mut this.routine().captures),
                    this.routine().keys[0].take(),
                )
            },
        );
        let (value, (mut locals, mut vectors)): (_, (Vec<_>, Vec<_>)) =
            (value?, captures.into_iter().unzip());
        let table = self.unify(&mut vectors, initial.header)?;
        if let Some((local, _)) = key {
            locals.push(local);
            vectors.push(self.draw_key(table, initial.header));
        }
        let reads = vectors.into_iter().zip(locals).map(|(vector, local)| vector.declared(local));
        Ok(Expr::sequence(reads.chain([value]).collect(), initial.header))
    }

    pub(super) fn initial(&mut self, initial: &Initial, targets: usize) -> Checked<Expr> {
        if targets != initial.results.len() {
            let (targets, results) = (plural(targets, "target"), plural(initial.results.len(), "result"));
            refuse!(
                ResultCount, initial.header,
                "this loop has {targets} for {results}",
                help: "write one target for each result",
            );
        }
        let (outer, span, olds) = (self.routine().names.clone(), self.span, self.routine().olds.len());
        self.routine().initial_depth += 1;
        let value = self.initial_loop(initial);
        self.routine().initial_depth -= 1;
        let depth = self.routine().initial_depth;
        self.routine().runs.truncate(depth);
        self.routine().olds.truncate(olds);
        (self.routine().names, self.span) = (outer, span);
        value
    }

    fn initial_loop(&mut self, initial: &Initial) -> Checked<Expr> {
        let span = initial.header;
        let (count, counting) = self.iteration_limit(initial)?;
        let mut code = vec![count];
        self.clause(&initial.initial, &BTreeSet::new(), &mut code)?;
        let (started, assigned) = (self.routine().names.clone(), defined_names(&initial.body));
        let (mut body, mut olds) = (vec![counting], BTreeMap::new());
        for name in defined_names(&initial.initial) {
            let Some(Binding::Local(local, _)) = started.get(&name) else { continue };
            let mut old = local.clone();
            if assigned.contains(&name) {
                let (copy, read) = self.new_local(&format!("old {name}"), local.ty.clone());
                body.push(std::mem::replace(&mut old, read).declared(copy));
                self.routine().names.insert(name.clone(), Binding::Pending(local.clone()));
            }
            olds.insert(name, old);
        }
        let temporaries: Vec<&String> = assigned.iter().filter(|name| !olds.contains_key(*name)).collect();
        self.routine().olds.push(olds);
        self.clause(&initial.body, &defined_names(&initial.initial), &mut body)?;
        let bottom = (!initial.tested_at_top).then(|| self.exit(initial)).transpose()?;
        self.routine().olds.pop();

        let ended = std::mem::replace(&mut self.routine().names, started);
        for name in temporaries {
            if let Some(Binding::Local(local, _)) = ended.get(name) {
                self.routine().names.insert(name.clone(), Binding::Temporary(local.span));
            }
        }
        let top = initial.tested_at_top.then(|| self.exit(initial)).transpose()?;
        let mut results = Results::default();
        initial.results.iter().try_for_each(|result| self.result(result, &mut results))?;
        let body = top.into_iter().chain(body).chain(results.collect.clone()).chain(bottom).collect();
        code.extend(results.start.into_iter().chain(results.collect));
        code.extend([
            Expr::statement(Op::Loop, [Expr::sequence(body, span)], span),
            self.tuple_of(results.values, span)?,
        ]);
        Ok(Expr::sequence(code, span))
    }

    /// The statement that declares the count of runs, and the one that counts a run.
    fn iteration_limit(&mut self, initial: &Initial) -> Checked<(Expr, Expr)> {
        let span = initial.header;
        let limit = match &initial.limit {
            None => DEFAULT_LIMIT,
            Some(limit) => self
                .known_integer(limit, Code::BadLimit, "the limit")?
                .and_then(|limit| u32::try_from(limit).ok())
                .ok_or_else(|| {
                    diagnostic!(
                        BadLimit, limit.span,
                        "the limit of a loop is a whole number from 0 to 4b",
                        help: "write one such as `max 100m`",
                    )
                })?,
        };
        let (local, runs) = self.new_local("runs", Type::LINE);
        self.routine().runs.push(runs.clone());
        let message = format!(
            "this `for initial` did not finish in {limit} iterations; check its test, or raise its `max`"
        );
        let failure = Expr::failure(vec![Expr::text(&message, span)], Type::LINE, span);
        let next = runs
            .clone()
            .compare(Comparison::Equal, Expr::line_constant(limit, span))
            .choose(failure, runs.clone().with(Op::Add, Expr::line_constant(1, span)));
        Ok((Expr::line_constant(0, span).declared(local), runs.assign(next)))
    }

    /// `pending` holds the loop names, when the clause is the body.
    fn clause(
        &mut self,
        block: &[ast::Statement],
        pending: &BTreeSet<String>,
        code: &mut Vec<Expr>,
    ) -> Checked {
        let mut assigned = BTreeSet::new();
        for statement in block {
            self.span = statement.span;
            let ast::StatementKind::Assign { targets, value } = &statement.kind else {
                let what = construct(&statement.kind);
                refuse!(
                    ClauseStatement, statement.span,
                    "{what} cannot stand in a `for initial`",
                    help: "it holds only assignments; choose with `if .. then .. else ..`",
                );
            };
            if let Some(failure) = self.assertion(targets, value)? {
                code.push(failure);
                continue;
            }
            for (target, value) in self.local_values(targets, value, code)? {
                let (name, key) = (&target.name.text, target.name.key());
                if !assigned.insert(key.clone()) {
                    refuse!(
                        AssignedTwice, target.span,
                        "`{name}` is assigned twice in one clause",
                        note: "a name has one value in each run, which is what `old {name}` reads next",
                        help: "give the first value another name",
                    );
                }
                let local = match self.binding(target).cloned() {
                    Some(Binding::Pending(local)) if pending.contains(&key) => {
                        self.expect_type(
                            &value,
                            &local.ty,
                            Code::LoopNameType,
                            &format!("`{name}`, as in the initial clause,"),
                        )?;
                        code.push(local.clone().assign(value));
                        local
                    }
                    _ => {
                        let (local, read) = self.new_local(name, value.ty.clone());
                        code.push(value.declared(local));
                        read.at(target.span)
                    }
                };
                self.routine().names.insert(key, Binding::Local(local, Role::Plain));
            }
        }
        Ok(())
    }

    fn test(&mut self, test: &ast::Expr, negated: bool) -> Checked<Expr> {
        let holds = self.expr(test)?;
        self.expect_type(&holds, &Type::Boolean, Code::TestType, "a test or a mask")?;
        Ok(if negated { holds.negated() } else { holds })
    }

    fn exit(&mut self, initial: &Initial) -> Checked<Expr> {
        Ok(self.test(&initial.test, !initial.until)?.then(Expr::statement(Op::Break, [], initial.header)))
    }

    fn result(&mut self, result: &LoopResult, results: &mut Results) -> Checked {
        let (kind, value) = (result.kind.key(), self.expr(&result.value)?);
        let mask = result.mask.as_ref().map(|mask| self.test(mask, result.unless)).transpose()?;
        let (span, ty) = (value.span, value.ty.clone());
        let (collect, total) = match (&*kind, &ty) {
            ("value", _) if mask.is_none() => (None, value),
            ("sum" | "product", _) => {
                self.expect_type(&value, &Type::Number, Code::BadCall, &format!("what `{kind} of` takes"))?;
                let (op, start) = if kind == "sum" { (Op::Add, 0.0) } else { (Op::Multiply, 1.0) };
                let total = self.accumulator(results, &kind, Expr::number(start, span));
                (Some(total.clone().assign(total.clone().with(op, value))), total)
            }
            ("array", _) | ("catenate", Type::Array(_)) => {
                let (op, ty) = if kind == "array" {
                    (ArrayOp::AddHigh, self.array_of(ty, span)?)
                } else {
                    (ArrayOp::Catenate, ty)
                };
                let empty = Expr::op(Op::Array(ArrayOp::New), [Expr::number(1.0, span)], ty.clone(), span);
                let all = self.accumulator(results, &kind, empty);
                (Some(all.clone().assign(Expr::op(Op::Array(op), [value, all.clone()], ty, span))), all)
            }
            ("value" | "least" | "greatest", _) if kind == "value" || ty.is_ordered() => {
                let (collect, chosen) = self.chosen_instance(results, &kind, value);
                (Some(collect), chosen)
            }
            _ if KINDS.contains(&&*kind) => {
                let ty = self.type_name(&ty);
                refuse!(
                    BadCall, span,
                    "`{kind} of` does not take values of type `{ty}`",
                    help: "`least` and `greatest` need an order, and `catenate` arrays",
                )
            }
            _ => {
                let kinds = KINDS.join(", ");
                let error = diagnostic!(
                    Syntax, result.kind.span,
                    "`{kind}` is no kind of result",
                    help: "the kinds are {kinds}",
                );
                return Err(suggesting(error, &kind, KINDS).into());
            }
        };
        results.collect.extend(
            collect.map(|collect| mask.into_iter().fold(collect, |collect, mask| mask.then(collect))),
        );
        results.values.push(total);
        Ok(())
    }

    /// A local that is set before the first instance.
    fn accumulator(&mut self, results: &mut Results, name: &str, start: Expr) -> Expr {
        let (span, (local, read)) = (start.span, self.new_local(name, start.ty.clone()));
        results.start.push(start.declared(local));
        read.at(span)
    }

    /// For `value`, `least` or `greatest`: what each kept instance runs, and the result.
    fn chosen_instance(&mut self, results: &mut Results, kind: &str, value: Expr) -> (Expr, Expr) {
        let (span, ty) = (value.span, value.ty.clone());
        let found = self.accumulator(results, "found", Expr::boolean(false, span));
        let (keep, kept) = if kind == "value" {
            // Only a failure on the last instance that is kept counts.
            let caught = value.caught();
            let latest = self.accumulator(results, "latest", Expr::default_of(&caught.ty, span));
            let (value, ticket) = latest.value_and_ticket();
            (latest.assign(caught), value.unless_fault(ticket))
        } else {
            let best = self.accumulator(results, kind, Expr::default_of(&ty, span));
            let comparison = if kind == "least" { Comparison::Less } else { Comparison::Greater };
            let keep = self.once("candidate", value, |_, value| {
                let is_better = value.clone().compare(comparison, best.clone());
                found.clone().negated().with(Op::Or, is_better).then(best.clone().assign(value))
            });
            (keep, best)
        };
        let message = Expr::text(&format!("`{kind} of` has no value, as its mask kept no instance"), span);
        let collect = Expr::sequence(vec![keep, found.clone().assign(Expr::boolean(true, span))], span);
        (collect, found.choose(kept, Expr::failure(vec![message], ty, span)))
    }
}
