//! One `read` statement apart from its table: which files it takes, and how it parses them.

use super::columns::{Block, Column, Origin};
use super::formats::Shapes;
use super::options::{Options, READ};
use super::paths::Selection;
use super::{flag, record, some};
use crate::check::{Argument, Checked, Checker, Expr};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::syntax::ast::{self, ExprKind as Syntax, Name};
use crate::types::Type;

pub(super) struct Source {
    number: usize,
    path: Expr,
    upload: bool,
    pick: Option<Argument>,
    is_unsafe: bool,
    pub may_be_absent: bool,
    options: Options,
    pub selection: Option<Selection>,
}

/// How one statement obtains a column of its table.
pub(super) struct Obtained {
    pub column: Column,
    /// Its constant is only for the files that lack it.
    pub is_fallback: bool,
    pub is_unsafe: bool,
}

impl Obtained {
    pub fn argument(&self, is_key: bool) -> Argument {
        let Obtained { column, is_fallback, is_unsafe } = self;
        let source = |header: &Expr| match header.as_constant() {
            Some(Constant::Number(position)) => {
                Argument::Record("files::Header::Position", vec![("", Argument::Size(*position as usize))])
            }
            _ => Argument::Record("files::Header::Name", vec![("", Argument::scalar(header.clone()))]),
        };
        let (header, sources) = match column.headers() {
            [] => (column.header(), None),
            [only] if only.ty == Type::Text => (column.header(), None),
            all => (Expr::text(&column.name.text, column.span), Some(Argument::list(all.iter().map(source)))),
        };
        let value = if let Origin::Constant(value) = &column.origin {
            Some(some(Argument::vector(value.clone())))
        } else {
            None
        };
        let fields = [
            ("header", Some(Argument::scalar(header))),
            ("sources", sources),
            ("optional", flag(column.optional)),
            ("is_key", flag(is_key || matches!(column.ty, Type::Enum(_)))),
            ("is_unsafe", flag(*is_unsafe)),
            (if *is_fallback { "fallback" } else { "constant" }, value),
        ];
        record(
            "ops::ReadColumn",
            fields.into_iter().chain(["split", "date", "number"].map(|name| column.options.optional(name))),
        )
    }
}

impl Source {
    /// `block` is the table's, and `columns` lie beside its own.
    pub fn argument(&self, block: &Block, columns: Vec<Argument>) -> Argument {
        let selection = self.selection.as_ref();
        let position = |field: &Name| block.position(&field.text).unwrap_or_default();
        let size = selection.and_then(|selection| selection.schema.limit?.arguments());
        let fields = [
            ("number", Some(Argument::Size(self.number))),
            ("path", Some(Argument::scalar(self.path.clone()))),
            ("upload", flag(self.upload)),
            ("pick", self.pick.clone()),
            ("is_unsafe", flag(self.is_unsafe)),
            ("may_be_absent", flag(self.may_be_absent)),
            ("skip", self.options.value("skip")),
            ("options", Some(self.options.for_reading())),
            ("selectors", selection.map(|selection| selection.argument(position))),
            ("size", size.map(|size| some(Argument::Tuple(size)))),
            ("columns", Some(Argument::List(columns))),
        ];
        record("ops::ReadSource", fields)
    }
}

impl Checker<'_> {
    pub(super) fn source(&mut self, read: &ast::Read) -> Checked<Source> {
        let selection = if read.upload { None } else { self.selection(&read.source)? };
        let path = match &selection {
            Some(selection) => Expr::text(&selection.schema.pattern.text, read.source.span),
            None if read.upload => self.declare_upload(&read.source)?,
            None => self.early_value(&read.source, "the path of a `read`")?,
        };
        self.expect_type(&path, &Type::Text, Code::ReadConstant, "the path of a `read`")?;
        let own = self.constant_options(&read.settings, READ, "a `read`")?;
        Ok(Source {
            number: self
                .files
                .reads
                .iter()
                .position(|(span, _)| *span == self.span)
                .expect("it is in its place"),
            path,
            upload: read.upload,
            pick: read.pick.as_ref().map(|(word, count)| pick(word, count.as_ref())).transpose()?,
            is_unsafe: read.is_unsafe,
            may_be_absent: false,
            options: selection.iter().fold(own, |own, selection| own.or(&selection.schema.options)),
            selection,
        })
    }

    /// The format of an upload is known only from the command line.
    pub(super) fn use_source(&mut self, source: &Source) -> Shapes {
        match source.options.get("fileformat") {
            Some(format) => {
                let parts = [Expr::text(".", format.span), format.clone()];
                self.use_path(&Expr::op(Op::Concat, parts, Type::Text, format.span))
            }
            None if source.upload => Shapes::default(),
            None => self.use_path(&source.path),
        }
    }
}

fn pick(word: &Name, count: Option<&ast::Expr>) -> Checked<Argument> {
    let count = match count {
        None => 1,
        Some(&ast::Expr { kind: Syntax::Number(count), .. }) if count >= 1.0 && count.fract() == 0.0 => {
            count as u32
        }
        Some(other) => {
            refuse!(
                ReadConstant, other.span,
                "the count of files to keep is a whole number from 1",
                help: "leave it out to keep one file",
            )
        }
    };
    let variant = match &*word.key() {
        "min" => "files::Pick::Min",
        "max" => "files::Pick::Max",
        _ => "files::Pick::Latest",
    };
    Ok(Argument::Record(variant, vec![("", Argument::Size(count as usize))]))
}
