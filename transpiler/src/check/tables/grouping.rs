//! Tables with a line for each distinct key.

use crate::check::{Argument, Checked, Checker, Expr, ExprKind};
use crate::syntax::ast::Grouping;
use crate::types::{TableId, Type};

/// Some lines, grouped by their keys.
pub(in crate::check) struct Grouped {
    /// The group of each line.
    pub of_line: Expr,
    /// The first line of each group.
    pub firsts: Expr,
}

impl Grouped {
    /// The group whose keys have the wanted values, or none.
    pub fn find(&self, keys: &[Expr], wanted: Vec<Expr>) -> Expr {
        let (groups, table, span) = (self.firsts.table, wanted[0].table, wanted[0].span);
        let keys = keys.iter().map(|key| key.clone().on(self.firsts.clone())).collect();
        Expr::new(ExprKind::Find { table: groups, keys, wanted }, Type::Ordinal(groups), table, span)
    }
}

impl Checker<'_> {
    /// Fills a new table with the distinct keys of a source's live lines, in ascending order.
    pub(in crate::check) fn group_lines(
        &mut self,
        groups: TableId,
        source: TableId,
        keys: &[Expr],
    ) -> Grouped {
        let arguments = vec![Argument::lines(source), Argument::vectors(keys.iter().cloned())];
        let vectors =
            [("group", Type::Ordinal(groups), source), ("first line", Type::Ordinal(source), groups)];
        let [of_line, firsts] = self.operate("group", arguments, Some(groups), vectors);
        Grouped { of_line, firsts }
    }

    pub(in crate::check) fn grouping_table(
        &mut self,
        name: &str,
        grouping: Grouping,
        mut keys: Vec<Expr>,
    ) -> Checked<TableId> {
        self.check_key_types(&keys)?;
        let source = self.unify(&mut keys, self.span)?;
        let dimensions: Vec<(TableId, Expr)> = keys.iter().filter_map(|key| self.as_dimension(key)).collect();
        let keys: Vec<Expr> = keys.into_iter().map(|key| self.computed("key", key)).collect();
        let key = self.tuple_of(keys.clone(), self.span)?;
        if grouping == Grouping::Single {
            self.check_unique(&key, &format!("the keys of `single by` for `{name}`"))?;
        }
        let table = self.subset_table(name, source);
        let Grouped { of_line, firsts } = self.group_lines(table, source, &keys);
        let key = self.define(
            "key",
            Expr::pack(keys.into_iter().map(|key| key.on(firsts.clone())).collect(), self.span),
        );
        (self.info_mut(table).key, self.info_mut(table).grouped) =
            (Some(key), Some(source).filter(|&source| source != TableId::SCALAR));
        if grouping != Grouping::Plain {
            let mut owners = self.held_owners(source);
            owners.retain(|owner| grouping == Grouping::Single || !self.key_owners(source).contains(owner));
            self.inherit(source, owners, &firsts);
            self.copy_vectors(source, &firsts);
        }
        for (owner, line) in dimensions {
            self.attach(owner, line.on(firsts.clone()));
        }
        if source != TableId::SCALAR {
            self.attach(table, of_line);
        }
        Ok(table)
    }
}
