//! `T.V[k]`, and the search for a dimension's line that `expect` shares with it.

use super::refusal::plural;
use super::{Checked, Checker, Expr, ExprKind, types_of};
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::source::Span;
use crate::syntax::ast::{self, OptionKind};
use crate::types::{TableId, Type};

impl Checker<'_> {
    pub(super) fn index(&mut self, index: &ast::Index, span: Span) -> Checked<Expr> {
        let target = match &index.target.kind {
            ast::ExprKind::Variable(path) if self.read_local(path)?.is_none() => self.whole_vector(path)?,
            _ => self.expr(&index.target)?,
        };
        if matches!(target.ty, Type::Array(_)) {
            let array = if matches!(index.target.kind, ast::ExprKind::Variable(_)) {
                self.expr(&index.target)?
            } else {
                target
            };
            return self.index_array(array, index, span);
        }
        self.check_lookup_in_each(span)?;
        if target.is_scalar() {
            let code = if self.in_function() { Code::TableInFunction } else { Code::LookupKeys };
            refuse!(
                { code }, span,
                "a single value has no lines to look up",
                help: "brackets follow a vector, as in `Items.Price[sku]`, or an array",
            );
        }
        let [keys] = &index.runs[..] else {
            refuse!(LookupKeys, span, "the keys of a lookup are separated by commas, not by `;`")
        };
        if let Some(axis) = self.lag_axis(target.table, keys)
            && let (statements, Ok(shift)) = self.capture(|this| this.floating(&keys[0].value))
            && shift.ty == Type::Number
        {
            self.output.extend(statements);
            return self.lag(target, axis, shift, &index.options, span);
        }
        let wanted = self.lookup_keys(target.table, keys, span)?;
        self.look_up(target, wanted, &index.options, span)
    }

    /// For each primary dimension of the table, the wanted value's components.
    fn lookup_keys(&mut self, table: TableId, keys: &[ast::Key], span: Span) -> Checked<Vec<Vec<Expr>>> {
        let owners = self.key_owners(table);
        let mut wanted: Vec<Vec<Expr>> = vec![Vec::new(); owners.len()];
        for (position, key) in keys.iter().enumerate() {
            let value = self.keys([&key.value])?;
            let same = |(ty, part): (&Type, &Expr)| {
                *ty == part.ty || matches!((ty, &part.ty), (Type::Enum(_), Type::Text))
            };
            let fits =
                |&side: &usize| self.dimension(owners[side]).ty.components().iter().zip(&value).all(same);
            let side = match &key.label {
                Some(label) => self.labelled_side(label, table, &wanted)?,
                None if keys.len() == 1 => (0..owners.len()).find(fits).unwrap_or(0),
                None => position.min(owners.len() - 1),
            };
            wanted[side].extend(value);
        }
        for (&owner, wanted) in owners.iter().zip(&mut wanted).filter(|(_, wanted)| wanted.is_empty()) {
            *wanted = self.as_seen_here(self.dimension(owner).at(span))?.components();
        }
        Ok(wanted)
    }

    fn labelled_side(&self, label: &ast::Expr, table: TableId, wanted: &[Vec<Expr>]) -> Checked<usize> {
        let (name, table_name) = (self.text(label.span), self.table_name(table));
        let owner = self.scope.dimensions.get(&name.to_ascii_lowercase());
        match self.key_owners(table).iter().position(|other| Some(other) == owner) {
            Some(side) if wanted[side].is_empty() => Ok(side),
            Some(_) => refuse!(LookupKeys, label.span, "the key `{name}` is given twice"),
            None => refuse!(
                LookupKeys, label.span,
                "`{name}` is not a primary dimension of `{table_name}`",
                help: "to match on another column, write `same({table_name}.X) by {table_name}.{name} at ..`",
            ),
        }
    }

    fn look_up(
        &mut self,
        target: Expr,
        wanted: Vec<Vec<Expr>>,
        options: &[ast::CallOption],
        span: Span,
    ) -> Checked<Expr> {
        let (table, ty) = (target.table, target.ty.clone());
        let mut parts = wanted.concat();
        let key_count = parts.len();
        parts.extend(self.lookup_default(options, &ty, span)?);
        let result_table = self.unify(&mut parts, span)?;
        self.check_lookup_in_loop(table, result_table, &wanted.concat(), span)?;
        let default = match parts.split_off(key_count).pop() {
            Some(default) => default,
            None => {
                let after =
                    Expr::text(&format!(" not found in lookup of `{}`", self.table_name(table)), span);
                Expr::failure(
                    [vec![Expr::text("key ", span)], self.key_texts(&parts)?, vec![after]].concat(),
                    ty,
                    span,
                )
            }
        };
        let mut lines = Vec::new();
        for (owner, wanted) in self.key_owners(table).into_iter().zip(wanted) {
            lines.push(self.find_key(owner, parts.drain(..wanted.len()).collect(), Code::LookupKeys)?);
        }
        let line = lines.into_iter().reduce(|left, right| self.find_pair(table, left, right)).expect("a key");
        Ok(self.read_or(target, line, default).at(span))
    }

    /// What a missing key gives, or nothing if it fails the run.
    pub(super) fn lookup_default(
        &mut self,
        options: &[ast::CallOption],
        ty: &Type,
        span: Span,
    ) -> Checked<Option<Expr>> {
        let default = match options {
            [] => Expr::default_of(ty, span),
            [ast::CallOption { kind: OptionKind::Default(default), .. }] => self.floating(default)?,
            [ast::CallOption { kind: OptionKind::DefaultFail, .. }] => return Ok(None),
            [.., last] => {
                refuse!(MisplacedOption, last.span, "a lookup takes one `default`, and no other option")
            }
        };
        self.expect_type(&default, ty, Code::LookupDefault, "the default of this lookup")?;
        Ok(Some(default))
    }

    /// A vector's value at a line, or a default where that is none.
    pub(super) fn read_or(&mut self, vector: Expr, line: Expr, default: Expr) -> Expr {
        self.once("line", line, |_, line| line.is_found().choose(vector.read_at(line, false), default))
    }

    /// The live line of a cross table for two lines that may be none.
    pub(super) fn find_pair(&mut self, cross: TableId, left: Expr, right: Expr) -> Expr {
        let span = left.span;
        self.once("left", left, |this, left| {
            this.once("right", right, |this, right| {
                let (both, pair) =
                    (left.is_found().with(Op::And, right.is_found()), this.pair(cross, left, right));
                both.with(Op::And, Expr::live(cross, span).on(pair.clone()))
                    .choose(pair, Expr::default_of(&Type::LINE, span))
            })
        })
    }

    /// The live line of `owner` whose dimension has the wanted components, or none. They share a table.
    pub(super) fn find_key(&mut self, owner: TableId, wanted: Vec<Expr>, code: Code) -> Checked<Expr> {
        let (table, span) = (wanted[0].table, wanted[0].span);
        if let [key] = &wanted[..]
            && let Some((_, line)) =
                self.as_dimension(key).filter(|(of, _)| *of == owner && self.reaches(owner, table))
        {
            return Ok(line);
        }
        let dimension = self.dimension(owner);
        let Some((keys, wanted)) = self.matching_keys(dimension.components(), wanted.clone())? else {
            let (name, has, given) =
                (self.table_name(owner), self.type_name(&dimension.ty), self.type_list(&types_of(&wanted)));
            let count = plural(wanted.len(), "key");
            let help = match dimension.ty {
                _ if wanted[0].ty == Type::Number
                    && self.state(owner).links.keys().any(|&to| self.is_period(to)) =>
                {
                    "only `Day`, `Week`, `Month` and their cross tables have lags: aggregate into one first"
                        .to_owned()
                }
                Type::Ordinal(_) => {
                    format!("no column is the key of `{name}`: make one so with `table {name}[column] = ..`")
                }
                _ => "give one key for each part of the dimension, with the same type".to_owned(),
            };
            refuse!(
                { code }, span,
                "the dimension of `{name}` is of type `{has}`",
                label[span]: "{count}, of type `{given}`",
                help: "{help}",
            );
        };
        Ok(Expr::new(ExprKind::Find { table: owner, keys, wanted }, Type::Ordinal(owner), table, span))
    }
}
