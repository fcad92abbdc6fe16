//! Giving a table a secondary dimension.

use crate::check::calendar::{is_calendar_dimension, no_calendar};
use crate::check::refusal::suggesting;
use crate::check::{Checked, Checker, Expr, Place};
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Path};
use crate::types::{TableId, Type};

impl Checker<'_> {
    fn check_secondary(&self, target: &Path, table: TableId, owner: TableId, code: Code) -> Checked {
        let name = &target.name.text;
        if table == TableId::SCALAR || self.key_owners(table).contains(&owner) {
            let owner = self.table_name(owner);
            refuse!(
                { code }, target.span,
                "`{name}` is the dimension of `{owner}`, and cannot be assigned",
                note: "its values tell the lines of `{owner}` apart",
                help: "use another name",
            );
        }
        if self.is_inside(Place::Iteration) {
            refuse!(
                BodyDimension, self.span,
                "the body of a loop cannot give a table a dimension",
                note: "every index is built once, before the loop starts",
                help: "move this above the loop",
            );
        }
        Ok(())
    }

    /// For `T.d = e`: the owner of `d`, its line for each line of `T` or none, and the wanted key.
    pub(in crate::check) fn sought_link(
        &mut self,
        target: &Path,
        value: &ast::Expr,
    ) -> Checked<(TableId, Expr, Vec<Expr>)> {
        let (table, key, name) = (self.prefix_table(target)?, target.name.key(), &target.name.text);
        let Some(&owner) = self.scope.dimensions.get(&key) else {
            if is_calendar_dimension(&target.name) {
                return Err(self.unless_poisoned(&target.name, no_calendar(&target.name)));
            }
            let error = diagnostic!(
                NotSecondary, target.span,
                "`{name}` is not a dimension",
                help: "to compare, write `==`; to link to a table, \
                       name its dimension with `table T[{name}] = ..`",
            );
            return Err(self.unless_poisoned(
                &target.name,
                suggesting(error, name, self.scope.dimensions.keys().map(String::as_str)),
            ));
        };
        self.check_secondary(target, table, owner, Code::NotSecondary)?;
        let wanted = self
            .with(|around| &mut around.unhidden, Some((table, key)), |this| this.expr_in(value, table))?
            .components();
        Ok((owner, self.find_key(owner, wanted.clone(), Code::LinkValue)?, wanted))
    }

    pub(in crate::check) fn expect_link(&mut self, target: &Path, value: &ast::Expr) -> Checked {
        let (owner, line, wanted) = self.sought_link(target, value)?;
        self.attach_checked(owner, &target.name.text, line, &wanted)
    }

    /// Attaches a dimension, and fails the run on a line whose key was not found.
    pub(in crate::check) fn attach_checked(
        &mut self,
        owner: TableId,
        dimension: &str,
        line: Expr,
        wanted: &[Expr],
    ) -> Checked {
        let span = self.span;
        let after = Expr::text(&format!(" not found in dimension '{dimension}'."), span);
        let missing = Expr::failure(
            [vec![Expr::text("Key ", span)], self.key_texts(wanted)?, vec![after]].concat(),
            Type::Ordinal(owner),
            span,
        );
        let line = self.once("line", line, |_, line| line.is_found().choose(line, missing));
        let link = self.define_as(dimension, line, true);
        self.attach(owner, self.read(link));
        Ok(())
    }

    /// `T.d = U.d`, which needs no check.
    pub(in crate::check) fn copy_link(
        &mut self,
        target: &Path,
        table: TableId,
        owner: TableId,
        value: Expr,
        of_tuple: bool,
    ) -> Checked {
        self.check_secondary(target, table, owner, Code::DimensionAssigned)?;
        match self.as_dimension(&value) {
            Some((of, line)) if of == owner => self.attach(owner, line),
            // A part of the table's own dimension, which made it hold this one.
            _ if of_tuple
                && self.info(table).grouped.is_some()
                && self.held(table, owner).is_some()
                && value.ty == self.dimension(owner).ty => {}
            _ => {
                let (name, whole) = (&target.name.text, self.text(target.span));
                refuse!(
                    UncheckedLink, self.span,
                    "`{name}` is a dimension, and these values may not be in it",
                    help: "write `expect {whole} = ..` to fail on an unknown value, \
                           or `where {whole} = ..` to hide its line",
                );
            }
        }
        Ok(())
    }
}
