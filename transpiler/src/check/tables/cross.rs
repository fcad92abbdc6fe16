//! Cross tables and joins.

use crate::check::scope::Cross;
use crate::check::{Argument, Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::syntax::ast;
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn cross_or_join(
        &mut self,
        table: &ast::Table,
        factors: &[ast::Path],
        join: Option<&(Vec<ast::Expr>, Vec<ast::Expr>)>,
    ) -> Checked<TableId> {
        let [left, right] = self.all(factors, Self::table)?[..] else {
            refuse!(
                CrossFactors, self.span,
                "a cross table has exactly two factors",
                help: "cross two tables, clone the result with `table P = where P.*`, \
                       and cross that with the third",
            );
        };
        if let Some(bad) = [left, right].iter().position(|&factor| self.key_owners(factor).len() != 1) {
            let name = self.text(factors[bad].span);
            refuse!(
                CrossFactors, factors[bad].span,
                "`{name}` cannot be a factor of a cross table",
                help: "a factor is a plain table; clone a cross table first, with `table P = where {name}.*`",
            );
        }
        if left == right {
            let name = self.table_name(left);
            refuse!(
                CrossFactors, self.span,
                "a table cannot be crossed with itself",
                help: "cross it with a clone: `table Other = where {name}.*`",
            );
        }
        if let Some((by, at)) = join {
            return self.join(&table.name.text, [left, right], by, at);
        }
        if let Some(dimension) = &table.dimension {
            refuse!(
                CrossFactors, dimension.span,
                "a cross table has no dimension of its own",
                help: "remove it: the key is that of both factors",
            );
        }
        self.require_small(right, Code::CrossNotSmall, factors[1].span, "the right factor of a cross table")?;
        let named = |cross: TableId| {
            self.scope.tables.iter().any(|(name, &other)| other == cross && *name != table.name.key())
        };
        if let Some((twin, _)) =
            self.cross_tables().find(|&(cross, factors)| factors == [left, right] && named(cross))
        {
            let name = self.table_name(twin);
            refuse!(
                CrossTwice, self.span,
                "`{name}` crosses these tables already",
                label[self.info(twin).span]: "defined here",
                help: "use `{name}`",
            );
        }
        Ok(self.cross(&table.name.text, [left, right]))
    }

    pub(in crate::check) fn cross(&mut self, name: &str, factors: [TableId; 2]) -> TableId {
        let (bounds, span) = (factors.map(|factor| self.state(factor).bound), self.span);
        let table =
            self.new_table(name, bounds[0].zip(bounds[1]).map(|(left, right)| left.saturating_mul(right)));
        let origins = factors.map(|factor| self.live_lines(factor, &[]));
        let positions = [0, 1].map(|side| match (factors[side], &origins[side]) {
            (factor, origin) if origin.table == factor => origin.clone(),
            (factor, origin) => {
                let arguments = vec![Argument::count(factor), Argument::links(origin.clone())];
                let [positions] =
                    self.operate("positions", arguments, None, [("position", Type::LINE, factor)]);
                positions
            }
        });
        let width = origins[1].table;
        self.operate(
            "cross",
            origins.iter().map(|origin| Argument::count(origin.table)).collect(),
            Some(table),
            [],
        );
        self.info_mut(table).cross = Some(Cross { factors, positions, width });
        for ((factor, origin), op) in factors.into_iter().zip(origins).zip([Op::Divide, Op::Remainder]) {
            self.attach(factor, origin.on(Expr::line(table, span).with(op, Expr::count(width, span))));
        }
        table
    }

    fn join(
        &mut self,
        name: &str,
        [left, right]: [TableId; 2],
        by: &[ast::Expr],
        at: &[ast::Expr],
    ) -> Checked<TableId> {
        let (by, at) = (self.keys(by)?, self.keys(at)?);
        self.check_key_types(&[&by[..], &at[..]].concat())?;
        let fit = |keys: &[Expr], table| keys.iter().all(|key| self.fits(key, table));
        let sides = [(by.clone(), at.clone()), (at, by)]
            .into_iter()
            .find(|(keys, wanted)| fit(keys, right) && fit(wanted, left));
        let matched = match sides {
            Some((keys, wanted)) => {
                let keys = self.all(&keys, |this, key| this.broadcast(key.clone(), right))?;
                let wanted = self.all(&wanted, |this, key| this.broadcast(key.clone(), left))?;
                self.matching_keys(keys, wanted)?
            }
            None => None,
        };
        let Some((keys, wanted)) = matched else {
            let (left, right) = (self.table_name(left), self.table_name(right));
            refuse!(
                JoinKeys, self.span,
                "the keys of this join do not match",
                help: "write `by {right}.Key at {left}.Key`, \
                       with as many keys of the same types on each side",
            );
        };
        let distinct = self.hidden_subset(right);
        let groups = self.group_lines(distinct, right, &keys);
        let wanted = groups.find(&keys, wanted);
        let table = self.new_table(name, None);
        let arguments = vec![
            Argument::lines(left),
            Argument::links(wanted),
            Argument::lines(right),
            Argument::links(groups.of_line),
            Argument::count(distinct),
        ];
        let lines = self.operate(
            "join",
            arguments,
            Some(table),
            [left, right].map(|factor| ("line", Type::Ordinal(factor), table)),
        );
        let mut key = Vec::new();
        for (factor, line) in [left, right].into_iter().zip(lines) {
            key.extend(self.dimension(factor).on(line.clone()).components());
            self.attach(factor, line);
        }
        let key = self.tuple_of(key, self.span)?;
        self.info_mut(table).key = Some(self.define("key", key));
        Ok(table)
    }
}
