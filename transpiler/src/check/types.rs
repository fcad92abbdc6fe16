//! Types as a script writes them, and values as text.

use super::refusal::suggesting;
use super::{Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::kernel::{ArrayOp, Op};
use crate::library;
use crate::source::Span;
use crate::syntax::ast::{self, Piece, TypeKind};
use crate::types::Type;

const NAMED: [(&str, Type); 10] = [
    ("number", Type::Number),
    ("text", Type::Text),
    ("boolean", Type::Boolean),
    ("date", Type::Date),
    ("week", Type::Week),
    ("month", Type::Month),
    ("flagset", Type::Flagset),
    ("ranvar", Type::Ranvar),
    ("zedfunc", Type::Zedfunc),
    ("markdown", Type::Markdown),
];

/// The word for a type, which is also its name in the JSON of tiles.
pub(super) fn type_word(ty: &Type) -> &'static str {
    match ty {
        Type::Path => "path",
        Type::Enum(_) => "enum",
        Type::Ordinal(_) => "ordinal",
        Type::Array(_) => "array",
        named => NAMED.into_iter().find(|(_, ty)| ty == named).map_or("tuple", |(word, _)| word),
    }
}

impl Checker<'_> {
    pub(super) fn resolve_type(&mut self, ty: &ast::Type) -> Checked<Type> {
        match &ty.kind {
            TypeKind::Named(name) => {
                NAMED.into_iter().find(|(word, _)| name.is(word)).map(|(_, ty)| ty).ok_or_else(|| {
                    let text = &name.text;
                    let error = diagnostic!(
                        UnknownName, ty.span,
                        "`{text}` is not a type",
                        help: "the usual ones are number, text, boolean, date, week and month",
                    );
                    suggesting(error, text, NAMED.map(|(word, _)| word)).into()
                })
            }
            TypeKind::Enum(path) => Ok(Type::Enum(self.enum_table(path)?)),
            TypeKind::Array(element) => {
                let element = self.resolve_type(element)?;
                self.array_of(element, ty.span)
            }
        }
    }

    pub(super) fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Enum(table) => format!("enum {}", self.table_name(*table)),
            Type::Ordinal(table) => format!("ordinal of {}", self.table_name(*table)),
            Type::Array(element) => format!("array[{}]", self.type_name(element)),
            Type::Tuple(components) => format!("({})", self.type_list(components)),
            plain => type_word(plain).to_owned(),
        }
    }

    pub(super) fn type_list(&self, types: &[Type]) -> String {
        types.iter().map(|ty| self.type_name(ty)).collect::<Vec<_>>().join(", ")
    }

    /// `what` names the expression's role, as in "a condition".
    pub(super) fn expect_type(&self, expr: &Expr, ty: &Type, code: Code, what: &str) -> Checked {
        if expr.ty == *ty {
            return Ok(());
        }
        let (wanted, found) = (self.type_name(ty), self.type_name(&expr.ty));
        let help = match (ty, &expr.ty) {
            (Type::Boolean, _) => {
                "compare it with something, as in `x != 0`; after a call, write `when (x > 0)`"
            }
            (Type::Text, _) => "convert it with `text(..)`",
            (Type::Number, Type::Boolean) => "convert it with `if .. then 1 else 0`",
            (Type::Number, Type::Text) => "convert it with `parseNumber(..)`",
            _ => "nothing converts from one type to another by itself",
        };
        refuse!(
            { code }, expr.span,
            "{what} must be of type `{wanted}`",
            label[expr.span]: "this is of type `{found}`",
            help: "{help}",
        )
    }

    /// What `text(x)` gives.
    pub(super) fn text_of(&mut self, value: Expr) -> Checked<Expr> {
        let span = value.span;
        match value.ty.clone() {
            Type::Text | Type::Path => Ok(value.typed(Type::Text)),
            Type::Enum(table) => Ok(self.label(table, self.settle(value)?)),
            Type::Array(_) => {
                let texts = self.element_texts(value)?;
                self.apply(Op::Array(ArrayOp::Text), vec![texts], Type::Text, span)
            }
            Type::Ordinal(_) => refuse!(
                OrdinalUse, span,
                "an ordinal has no text",
                note: "it only tells one line of its table from the others",
                help: "use a column of the table, or number its lines with `rank() scan auto`",
            ),
            ty => self.call_library("text", vec![value], span)?.ok_or_else(|| {
                let ty = self.type_name(&ty);
                diagnostic!(
                    BadText, span,
                    "a value of type `{ty}` has no text",
                    help: "take a tuple apart first; markdown goes only inside markdown",
                )
                .into()
            }),
        }
    }

    /// An array with the text of each element.
    pub(super) fn element_texts(&mut self, array: Expr) -> Checked<Expr> {
        let (span, texts) = (array.span, Type::Array(Box::new(Type::Text)));
        let Type::Array(element) = &array.ty else { return Ok(array) };
        let (local, read) = self.new_local("element", (**element).clone());
        Ok(Expr::op(Op::Array(ArrayOp::Map(local)), [self.text_of(read)?, self.settle(array)?], texts, span))
    }

    /// The parts of a message that names a key.
    pub(super) fn key_texts(&mut self, keys: &[Expr]) -> Checked<Vec<Expr>> {
        let mut texts = Vec::new();
        for key in keys {
            let shown = match key.ty {
                Type::Ordinal(_) => Expr::op(Op::LineNumber, [key.clone()], Type::Number, key.span),
                _ => key.clone(),
            };
            texts.extend([Expr::text(", ", key.span), self.text_of(shown)?]);
        }
        Ok(texts.split_off(1))
    }

    /// A text, markdown or path literal.
    pub(super) fn interpolate(&mut self, pieces: &[Piece], ty: Type, span: Span) -> Checked<Expr> {
        let mut texts = self.all(pieces, |this, piece| match piece {
            Piece::Literal(text) => Ok(Expr::text(text, span)),
            Piece::Range(range) => {
                refuse!(BadText, range.span, "a range belongs in the path of a `read` or a `write`")
            }
            Piece::Value { value, format } => match (this.floating(value)?, format) {
                (value, None) if value.ty == Type::Markdown && ty == Type::Markdown => {
                    Ok(value.typed(Type::Text))
                }
                (value, None) => this.text_of(value),
                (value, Some(format)) => this.formatted(value, format),
            },
        })?;
        let joined = match texts.len() {
            1 => texts.remove(0).typed(ty).at(span),
            _ => self.apply(Op::Concat, texts, ty, span)?,
        };
        self.check_markdown(&joined)?;
        Ok(joined)
    }

    fn formatted(&mut self, value: Expr, format: &str) -> Checked<Expr> {
        let span = value.span;
        if let Err(cause) = library::check_format(&value.ty, format) {
            refuse!(
                BadFormat, span,
                "the format `{format}` does not fit: {cause}",
                help: "numbers take formats such as `0.00`, and dates such as `yyyy-MM-dd`",
            );
        }
        Ok(self
            .call_library(":", vec![value, Expr::text(format, span)], span)?
            .expect("the format fits the type"))
    }

    pub(super) fn check_markdown(&self, value: &Expr) -> Checked {
        if value.ty.holds(|ty| *ty == Type::Markdown) && !value.is_scalar() {
            refuse!(
                OpaqueValue, value.span,
                "markdown is a single value, and cannot vary from line to line",
                help: "use a text, or aggregate the vector first",
            );
        }
        Ok(())
    }
}
