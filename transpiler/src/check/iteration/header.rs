//! The header of an `each` or a `for`: its table, its variables, its `scan` and its `when`.

use super::Pair;
use crate::check::statement::defined_scalars;
use crate::check::{Checked, Checker, Expr, SortKey};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{self, Over, Path};
use crate::types::{TableId, Type};

impl Checker<'_> {
    /// The table, and the vectors after `in`.
    pub(super) fn iteration_table(&mut self, written: &ast::Iteration) -> Checked<(TableId, Vec<Expr>)> {
        let header = written.header;
        let (table, vectors) = match &written.over {
            Over::Each(path) => {
                let (table, name) = (self.table(path)?, self.text(path.span));
                if table == TableId::SCALAR || self.table_through_diagrams(table, path.span)? != table {
                    refuse!(
                        EachTable, path.span,
                        "`{name}` has a single line here, so there is nothing to repeat over",
                        help: "name a table; inside another `each`, one that it sees in full",
                    );
                }
                (table, Vec::new())
            }
            Over::Pairs(pairs) => {
                let mut vectors = self.all(pairs, |this, (_, vector)| this.free_expr(vector))?;
                for (position, ((name, _), vector)) in pairs.iter().zip(&vectors).enumerate() {
                    let repeated = !name.is_discard()
                        && pairs[..position].iter().any(|(other, _)| other.name.is(&name.name.text));
                    if !name.prefix.is_empty() || repeated || vector.is_scalar() {
                        refuse!(
                            BadPair, name.span.to(vector.span),
                            "each pair of a `for` is a new name, with no table, and a vector",
                            note: "the name holds the vector's value on the current line",
                            help: "write it as in `for qty in Orders.Qty`",
                        );
                    }
                }
                if self.common_table(&vectors, header)?.is_none() {
                    refuse!(
                        PairTables, header,
                        "the vectors of this `for` have no common table",
                        note: "they advance together, one line at a time",
                        help: "nest two loops, or declare a cross table",
                    );
                }
                (self.unify(&mut vectors, header)?, vectors)
            }
        };
        if !self.around.loops.is_empty() {
            self.require_small(table, Code::BodyAggregationSize, header, "the table of an inner loop")?;
        }
        Ok((table, vectors))
    }

    pub(super) fn scan_order(
        &mut self,
        order: &ast::Order,
        written: &ast::Iteration,
        table: TableId,
        vectors: &[Expr],
    ) -> Checked<Vec<SortKey>> {
        let named = written
            .over
            .pairs()
            .iter()
            .zip(vectors)
            .map(|((name, _), vector)| (name.name.key(), vector.clone()))
            .collect();
        // An iteration variable in a key stands for its vector, as a tile's key does for its group.
        let keys =
            self.with(|around| &mut around.group_keys, named, |this| this.sort_keys(order, Code::ScanKey))?;
        if let Some(key) = keys.iter().find(|key| !self.fits(&key.value, table)) {
            let name = self.table_name(table);
            refuse!(
                ScanKey, key.value.span,
                "this key does not order the lines of `{name}`",
                help: "use a vector of `{name}`, or of a table upstream of it",
            );
        }
        self.order_in(keys, table)
    }

    /// How the keys of joins are compared: a dimension by its owner, and anything else as it is spelled.
    fn key_spelling(&self, key: &ast::Expr, written: &ast::Iteration) -> String {
        let ast::ExprKind::Variable(path) = &key.kind else { return self.spelling(key) };
        let own = written.over.pairs().iter().find(|(name, vector)| {
            path.prefix.is_empty() && name.name.is(&path.name.text) && vector.span != key.span
        });
        match (own, self.scope.dimensions.get(&path.name.key())) {
            (Some((_, vector)), _) if vector.span.start < key.span.start => {
                self.key_spelling(vector, written)
            }
            (_, Some(owner)) => format!("{owner:?}"),
            _ => self.spelling(key),
        }
    }

    pub(super) fn ascending_keys(
        &self,
        order: &ast::Order,
        written: &ast::Iteration,
        table: TableId,
    ) -> Vec<String> {
        match &order.keys[..] {
            [] => vec![format!("{table:?}")],
            keys => keys
                .iter()
                .take_while(|key| !key.descending)
                .map(|key| self.key_spelling(&key.value, written))
                .collect(),
        }
    }

    /// Defines the iteration variables, and gives the condition of `when`.
    pub(super) fn loop_header(
        &mut self,
        written: &ast::Iteration,
        vectors: Vec<Expr>,
        body: &[ast::Statement],
    ) -> Checked<Option<Expr>> {
        let assigned = defined_scalars(body);
        for ((name, source), vector) in
            written.over.pairs().iter().zip(vectors).filter(|((name, _), _)| !name.is_discard())
        {
            let is_line_key = self.is_fixed(&vector) && !assigned.contains(&name.name.key());
            let line = self.frame().line.clone();
            let variable = self.define(&name.name.text, vector.read_at(line, false));
            self.set_vector(TableId::SCALAR, variable);
            let pair = Pair {
                name: name.name.key(),
                variable,
                spelling: self.key_spelling(source, written),
                is_line_key,
            };
            self.frame().pairs.push(pair);
        }
        let Some(when) = &written.when else { return Ok(None) };
        self.frame().in_condition = true;
        let holds = self.free_expr(when).map_err(|mut refusal| {
            let names_local = |error: &&mut Box<Diagnostic>| {
                error.code == Code::UnknownName
                    && assigned.contains(&self.text(error.span).to_ascii_lowercase())
            };
            if let Some(error) = refusal.0.as_mut().filter(names_local) {
                **error = diagnostic!(
                    WhenCondition, error.span,
                    "`when` is tested before the body runs, so it cannot read the body's locals",
                    help: "write the expression out in the condition",
                );
            }
            refusal
        })?;
        self.frame().in_condition = false;
        self.expect_type(&holds, &Type::Boolean, Code::WhenCondition, "the condition of `when`")?;
        if !holds.is_scalar() {
            refuse!(
                WhenCondition, holds.span,
                "this condition is a vector, and `when` needs one answer for the current line",
                help: "use the iteration variables, or aggregate it with `any(..)` or `all(..)`",
            );
        }
        Ok(Some(holds))
    }
}

impl Over {
    fn pairs(&self) -> &[(Path, ast::Expr)] {
        if let Over::Pairs(pairs) = self { pairs } else { &[] }
    }
}
