//! Enums. A value is a line of the enum's table.

use std::rc::Rc;

use envision_runtime::value::Text;

use super::scope::Labels;
use super::{Argument, Checked, Checker, Expr, ExprKind};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::{Comparison, Op};
use crate::source::Span;
use crate::syntax::ast::{self, Name, StatementKind};
use crate::types::{TableId, Type};

pub(super) fn is_plain_text(expr: &ast::Expr) -> bool {
    matches!(&expr.kind, ast::ExprKind::Text(pieces) if matches!(pieces[..], [ast::Piece::Literal(_)]))
}

impl Checker<'_> {
    /// Inline enums are known above their statements, and functions are known to come later.
    pub(super) fn declare_ahead(&mut self, block: &[ast::Statement]) {
        for statement in block {
            match &statement.kind {
                StatementKind::Enum { labels, .. } if labels.iter().all(is_plain_text) => {
                    self.statement(statement)
                }
                StatementKind::Function(function) => {
                    self.function_headers.entry(function.name.key()).or_insert(function.name.span);
                }
                StatementKind::Where { body, .. } | StatementKind::Span { body: Some(body), .. } => {
                    self.declare_ahead(body)
                }
                _ => {}
            }
        }
    }

    pub(super) fn define_enum(
        &mut self,
        name: &Name,
        dimension: Option<&Name>,
        labels: &[ast::Expr],
    ) -> Checked {
        let text = &name.text;
        match self.scope.tables.get(&name.key()).map(|&table| self.info(table).span) {
            Some(span) if span == self.span => return Ok(()),
            Some(span) => {
                refuse!(
                    BadEnum, name.span,
                    "there is a table `{text}` already",
                    label[span]: "defined here",
                    help: "an enum is a type as well as a table, so it needs a name of its own",
                )
            }
            None if self.poisoned.contains(&name.key()) => return Ok(()),
            None => {}
        }
        let values = self.all(labels, |this, label| this.free_expr(label))?;
        values.iter().try_for_each(|value| self.expect_type(value, &Type::Text, Code::BadEnum, "a label"))?;
        match &values[..] {
            [vector] if !vector.is_scalar() => self.enum_of_vector(name, dimension, vector.clone()).map(drop),
            _ => self.inline_enum(name, dimension, values),
        }
    }

    fn inline_enum(&mut self, name: &Name, dimension: Option<&Name>, values: Vec<Expr>) -> Checked {
        self.refuse_in_branch("an inline enum")?;
        let mut labels: Vec<Text> = Vec::new();
        for value in values {
            let span = value.span;
            if let Some(Constant::Text(label)) =
                self.known_now(value, Code::BadEnum, "a label")?.as_constant()
            {
                if labels.contains(label) {
                    refuse!(BadEnum, span, "the label \"{label}\" is listed twice", help: "remove one");
                }
                labels.push(label.clone());
            }
        }
        let table = self.new_table(&name.text, Some(labels.len() as u64));
        let size = Argument::Constant(Constant::Number(labels.len() as f64));
        self.operate("scalar_range", vec![size], Some(table), []);
        self.finish_enum(table, name, dimension, Labels::Inline(Rc::from(labels)))
    }

    /// The enum that a column of a `read` or an `input` declares.
    pub(super) fn enum_of_column(
        &mut self,
        name: &Name,
        dimension: Option<&Name>,
        texts: Expr,
    ) -> Checked<Expr> {
        if self.scope.tables.contains_key(&name.key()) {
            let text = &name.text;
            refuse!(
                BadEnum, name.span,
                "there is a table `{text}` already",
                help: "give the enum a name of its own",
            );
        }
        self.enum_of_vector(name, dimension, texts)
    }

    /// An enum of a vector's distinct texts. Gives each line's value.
    fn enum_of_vector(&mut self, name: &Name, dimension: Option<&Name>, texts: Expr) -> Checked<Expr> {
        let distinct = self.hidden_subset(texts.table);
        let groups = self.group_lines(distinct, texts.table, std::slice::from_ref(&texts));
        let table = self.new_table(&name.text, self.state(texts.table).bound);
        self.operate(
            "cross",
            vec![Argument::count(distinct), Argument::count(TableId::SCALAR)],
            Some(table),
            [],
        );
        let labels = self.computed("Label", texts.on(groups.firsts));
        self.finish_enum(table, name, dimension, Labels::Computed(labels))?;
        Ok(groups.of_line.typed(Type::Enum(table)))
    }

    pub(super) fn finish_enum(
        &mut self,
        table: TableId,
        name: &Name,
        dimension: Option<&Name>,
        labels: Labels,
    ) -> Checked {
        self.info_mut(table).labels = Some(labels);
        let values = Expr::line(table, self.span).typed(Type::Enum(table));
        let label = self.label(table, values.clone());
        let (label, key) = (self.define("Label", label), self.define("Value", values));
        self.set_vector(table, label);
        self.set_vector(table, key);
        self.info_mut(table).key = Some(key);
        self.name_table(table, name, dimension)
    }

    pub(super) fn enum_table(&mut self, path: &ast::Path) -> Checked<TableId> {
        let (table, name) = (self.table(path)?, &path.name.text);
        match &self.info(table).labels {
            None => {
                refuse!(
                    BadEnum, path.span,
                    "`{name}` is a table, but no enum",
                    help: "declare it with `table enum {name} = ..`",
                )
            }
            Some(_) => Ok(table),
        }
    }

    pub(super) fn label(&self, table: TableId, value: Expr) -> Expr {
        let span = value.span;
        match self.info(table).labels.clone().expect("an enum has labels") {
            Labels::Inline(labels) => self.folded(Expr::op(Op::Label(labels), [value], Type::Text, span)),
            // The default value of an enum with no label designates no line.
            Labels::Computed(labels) => {
                let some = Expr::count(labels.table, span)
                    .compare(Comparison::NotEqual, Expr::line_constant(0, span));
                some.choose(labels.read_at(value, false), Expr::text("", span)).at(span)
            }
        }
    }

    /// The value that has a label, or one that equals no other.
    pub(super) fn find_label(&self, table: TableId, label: Expr) -> Expr {
        let (ty, span, of_label) = (Type::Enum(table), label.span, label.table);
        match self.info(table).labels.clone().expect("an enum has labels") {
            Labels::Inline(labels) => self.folded(Expr::op(Op::FindLabel(labels), [label], ty, span)),
            Labels::Computed(labels) => Expr::new(
                ExprKind::Find { table: labels.table, keys: vec![labels], wanted: vec![label] },
                ty,
                of_label,
                span,
            ),
        }
    }

    pub(super) fn convert_to_enum(
        &mut self,
        path: &ast::Path,
        label: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let (table, label) = (self.enum_table(path)?, self.expr(label)?);
        self.expect_type(&label, &Type::Text, Code::BadCall, "a label")?;
        Ok(self.enum_value(table, label).at(span))
    }

    /// The value that has a label. The run fails if there is none.
    pub(super) fn enum_value(&mut self, table: TableId, label: Expr) -> Expr {
        let (span, line) = (label.span, self.find_label(table, label.clone()));
        if line.as_constant().is_some_and(|line| *line != Constant::Line(u32::MAX)) {
            return line;
        }
        let after = format!("' is not a label of the enum {}", self.table_name(table));
        let unknown = Expr::failure(
            vec![Expr::text("'", span), label, Expr::text(&after, span)],
            Type::Enum(table),
            span,
        );
        self.once("value", line, |_, line| line.is_found().choose(line, unknown))
    }
}
