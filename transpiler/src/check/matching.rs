//! `match`, which becomes a chain of `if`.

use super::scope::Labels;
use super::{Checked, Checker, Expr};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::{Comparison, Op};
use crate::source::Span;
use crate::syntax::ast::{self, Pattern};
use crate::types::Type;

/// The arms become one chain of `else if`, whose compile time grows as the square of its length.
const MAX_ARMS: usize = 2500;

/// A value fits a pattern if it passes all of its tests.
type Tests = Vec<(Comparison, Expr)>;

impl Checker<'_> {
    pub(super) fn matching(&mut self, matching: &ast::Match, span: Span) -> Checked<Expr> {
        if matching.arms.len() > MAX_ARMS {
            refuse!(
                Limit, matching.keyword,
                "this `match` has over {MAX_ARMS} arms",
                help: "put the values in a table, and look them up",
            );
        }
        let mut parts = vec![self.floating(&matching.subject)?];
        let mut patterns = Vec::new();
        for (pattern, result) in &matching.arms {
            patterns.push(self.pattern(pattern, &parts[0].ty)?);
            parts.push(self.floating(result)?);
            self.same_branches(&parts[1], &parts[parts.len() - 1])?;
        }
        self.check_exhaustive(&parts[0].ty, &patterns, matching.keyword)?;
        let table = self.unify(&mut parts, span)?;
        let subject = parts.remove(0);
        let message = [
            vec![Expr::text("no arm of this `match` fits the value ", span)],
            self.key_texts(&subject.components())?,
        ];
        let unmatched = Expr::failure(message.concat(), parts[0].ty.clone(), matching.keyword);
        let chain = self.once("subject", subject, |_, subject| {
            patterns.into_iter().zip(parts).rev().fold(unmatched, |rest, (tests, result)| {
                let tests =
                    tests.into_iter().map(|(comparison, bound)| subject.clone().compare(comparison, bound));
                match tests.reduce(|all, test| all.with(Op::And, test)) {
                    Some(fits) => fits.choose(result, rest),
                    None => result,
                }
            })
        });
        Ok(chain.spread(table).at(span))
    }

    fn pattern(&mut self, pattern: &Pattern, ty: &Type) -> Checked<Tests> {
        let range = match pattern {
            Pattern::Value(value) => return Ok(vec![(Comparison::Equal, self.pattern_value(value, ty)?)]),
            Pattern::Range(range) => range,
        };
        let bounds = [(Comparison::GreaterOrEqual, &range.low), (Comparison::LessOrEqual, &range.high)];
        let bounds: Vec<_> =
            bounds.into_iter().filter_map(|(test, bound)| Some((test, bound.as_ref()?))).collect();
        if !bounds.is_empty() && !ty.is_ordered() {
            let ty = self.type_name(ty);
            refuse!(
                Unordered, range.span,
                "values of type `{ty}` have no order, so no range fits them",
                help: "list the values, one to an arm",
            );
        }
        self.all(&bounds, |this, (test, bound)| Ok((*test, this.pattern_value(bound, ty)?)))
    }

    fn pattern_value(&mut self, pattern: &ast::Expr, ty: &Type) -> Checked<Expr> {
        let value = self.expr(pattern)?;
        let value = self.known_now(value, Code::BadPattern, "a pattern")?;
        let &Type::Enum(table) = ty else {
            self.expect_type(&value, ty, Code::BadPattern, "this pattern")?;
            return Ok(value);
        };
        self.expect_type(&value, &Type::Text, Code::BadPattern, "a pattern for an enum")?;
        let line = self.find_label(table, value);
        if let (Some(Constant::Line(u32::MAX)), Some(Labels::Inline(labels))) =
            (line.as_constant(), &self.info(table).labels)
        {
            let (name, label, labels) = (self.table_name(table), self.text(pattern.span), labels.join(", "));
            refuse!(
                BadPattern, pattern.span,
                "{label} is not a label of `{name}`",
                help: "its labels are: {labels}",
            );
        }
        Ok(line)
    }

    fn check_exhaustive(&self, ty: &Type, patterns: &[Tests], keyword: Span) -> Checked {
        let (&Type::Enum(table), false) = (ty, patterns.iter().any(Vec::is_empty)) else { return Ok(()) };
        let name = self.table_name(table);
        let Some(Labels::Inline(labels)) = &self.info(table).labels else {
            refuse!(
                MissingArm, keyword,
                "this `match` needs a `..` arm",
                note: "the labels of `{name}` are known only when the script runs",
                help: "add `.. -> value` as the last arm",
            );
        };
        let named =
            |line: u32| patterns.iter().any(|tests| tests[0].1.as_constant() == Some(&Constant::Line(line)));
        match (0..).zip(labels.iter()).find(|(line, _)| !named(*line)) {
            Some((_, label)) => {
                refuse!(
                    MissingArm, keyword,
                    "this `match` has no arm for the label \"{label}\" of `{name}`",
                    help: "add one, or end with `.. -> value`",
                )
            }
            None => Ok(()),
        }
    }
}
