//! How a new table takes its name and its dimension.

use crate::check::scope::Entry;
use crate::check::{Argument, Checked, Checker, Expr, Place};
use crate::syntax::ast::Name;
use crate::types::{TableId, Type};

const BUILT_IN: [&str; 5] = ["scalar", "files", "day", "week", "month"];

impl Checker<'_> {
    pub(in crate::check) fn check_table_name(&self, name: &Name) -> Checked {
        let (text, key) = (&name.text, name.key());
        if BUILT_IN.contains(&&*key) {
            refuse!(
                UnknownTable, name.span,
                "the table `{text}` is built in, and cannot be defined",
                help: "choose another name",
            );
        }
        if self.scope.aliases.contains_key(&key) {
            refuse!(NotExported, name.span, "`{text}` is the alias of a module", help: "choose another name");
        }
        match self.scope.tables.get(&key).map(|&table| self.info(table)).filter(|info| info.labels.is_some())
        {
            Some(info) => {
                refuse!(
                    BadEnum, name.span.max(info.span),
                    "`{text}` names both an enum and another table",
                    label[name.span.min(info.span)]: "defined here",
                    help: "rename one of them",
                )
            }
            None => Ok(()),
        }
    }

    pub(super) fn check_table_in_repeat(&self, name: &Name, table: TableId) -> Checked {
        let repeated =
            self.around.places.iter().rev().find(|place| **place != Place::Where) == Some(&Place::Repeat);
        let narrows =
            self.scope.tables.get(&name.key()).is_some_and(|old| self.around.named_tables.contains(old));
        let ends = self
            .info(table)
            .cross
            .iter()
            .flat_map(|cross| cross.factors)
            .any(|factor| self.state(factor).filters > 0);
        if repeated && !narrows && !ends {
            let text = &name.text;
            refuse!(
                DeclarationInLoop, self.span,
                "this `loop` would define the table `{text}` again on each repetition",
                help: "define it above the loop, or inside a `with` block; a loop may only narrow a table, \
                       as in `table T = where T.X > 0`",
            );
        }
        Ok(())
    }

    /// Makes a column the dimension if one has its name, and otherwise the line numbers.
    pub(in crate::check) fn give_dimension(&mut self, table: TableId, dimension: Option<&Name>) -> Checked {
        if self.info(table).key.is_some() || self.info(table).cross.is_some() {
            return Ok(());
        }
        let column =
            dimension.and_then(|name| Some((name, self.state(table).vectors.get(&name.key())?.clone())));
        let values = match column {
            Some((name, Entry::Variable(column))) => {
                let values = self.read(column).at(name.span);
                self.check_key_types(std::slice::from_ref(&values))?;
                self.check_unique(&values, &format!("dimension '{}'", name.text))?;
                values
            }
            _ => Expr::line(table, self.span),
        };
        self.info_mut(table).key = Some(self.define(dimension.map_or("line", |name| &name.text), values));
        Ok(())
    }

    pub(in crate::check) fn check_unique(&mut self, values: &Expr, place: &str) -> Checked {
        let shown = self.all(&values.components(), |this, key| {
            if let Type::Enum(_) = key.ty { this.text_of(key.clone()) } else { Ok(key.clone()) }
        })?;
        self.operate(
            "check_unique",
            vec![Argument::lines(values.table), Argument::vectors(shown), Argument::text(place)],
            None,
            [],
        );
        Ok(())
    }

    pub(in crate::check) fn name_table(
        &mut self,
        table: TableId,
        name: &Name,
        dimension: Option<&Name>,
    ) -> Checked {
        self.check_not_slices(name, table)?;
        let old = self.scope.tables.get(&name.key()).copied();
        if let Some(dimension) = dimension {
            self.check_dimension_name(dimension)?;
            if let Some(&owner) =
                self.scope.dimensions.get(&dimension.key()).filter(|&&owner| Some(owner) != old)
            {
                let (text, table) = (&dimension.text, self.table_name(owner));
                refuse!(
                    DimensionClash, dimension.span,
                    "`{text}` is already the dimension of `{table}`",
                    label[self.info(owner).span]: "defined here",
                    help: "choose another name, or link to that table with `expect`",
                );
            }
            self.scope.dimensions.insert(dimension.key(), table);
        }
        self.scope.tables.insert(name.key(), table);
        self.note_size(table);
        Ok(())
    }
}
