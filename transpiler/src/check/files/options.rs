//! The options of reads, writes, schemas and their columns.

use envision_runtime::files;

use super::{record, some};
use crate::check::refusal::suggesting;
use crate::check::{Argument, Checked, Checker, Expr};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::syntax::ast::{self, Setting};
use crate::types::{TableId, Type};

pub(super) const READ: &[&str] =
    &["fileformat", "skip", "headers", "separator", "encoding", "quotes", "date", "number"];
pub(super) const READ_COLUMN: &[&str] = &["split", "date", "number"];
pub(super) const WRITE: &[&str] = &["separator", "omitHeaders", "date", "number", "quotes"];

/// Options that have been checked. Of two with one name, the first counts.
#[derive(Debug, Clone, Default)]
pub(super) struct Options(Vec<(&'static str, Expr)>);

impl Options {
    pub fn get(&self, name: &str) -> Option<&Expr> {
        self.0.iter().find(|(other, _)| *other == name).map(|(_, value)| value)
    }

    pub fn or(mut self, defaults: &Options) -> Options {
        self.0.extend(defaults.0.iter().cloned());
        self
    }

    pub fn value(&self, name: &str) -> Option<Argument> {
        self.get(name).cloned().map(Argument::scalar)
    }

    /// For a field of the runtime that is an `Option`.
    pub fn optional(&self, name: &'static str) -> (&'static str, Option<Argument>) {
        (name, self.value(name).map(some))
    }

    pub fn for_reading(&self) -> Argument {
        let texts = ["fileformat", "headers", "separator", "encoding", "date", "number"]
            .map(|name| self.optional(name));
        record("files::Options", texts.into_iter().chain([("quotes", self.value("quotes"))]))
    }

    pub fn style(&self) -> Argument {
        let shared = ["date", "number", "quotes"].map(|name| self.optional(name));
        record("files::Style", shared.into_iter().chain([("excel_format", self.optional("excelFormat").1)]))
    }

    /// `columns` has the style of each column, if they have their own.
    pub fn for_writing(&self, columns: Option<Argument>) -> Argument {
        let fields = [
            self.optional("separator"),
            ("omit_headers", self.value("omitHeaders")),
            ("freeze_first_column", self.value("freezeFirstColumn")),
            ("style", Some(self.style())),
            ("columns", columns),
        ];
        record("files::WriteOptions", fields)
    }
}

fn type_of(option: &str) -> Type {
    match option {
        "skip" => Type::Number,
        "quotes" | "omitHeaders" | "freezeFirstColumn" | "write" => Type::Boolean,
        _ => Type::Text,
    }
}

/// What is wrong with a value that the compiler knows.
fn fault(option: &str, value: &Constant) -> Option<String> {
    let mut options = files::Options::default();
    match (option, value) {
        ("skip", Constant::Number(lines)) if *lines < 0.0 || lines.fract() != 0.0 => {
            return Some("It counts lines, so it is a whole number that is not negative.".into());
        }
        ("split", Constant::Text(text)) if text.is_empty() => return Some("The separator is empty.".into()),
        ("fileformat", Constant::Text(text)) => options.fileformat = Some(text),
        ("separator", Constant::Text(text)) => options.separator = Some(text),
        ("encoding", Constant::Text(text)) => options.encoding = Some(text),
        ("date", Constant::Text(text)) => options.date = Some(text),
        ("number", Constant::Text(text)) => options.number = Some(text),
        _ => {}
    }
    options.check().err().map(|failure| failure.to_string())
}

impl Checker<'_> {
    /// Options that may be any scalars. `place` says where they stand, as in "a `write`".
    pub(super) fn options<'s>(
        &mut self,
        settings: impl IntoIterator<Item = &'s Setting>,
        known: &[&'static str],
        place: &str,
    ) -> Checked<Options> {
        let mut options = Options::default();
        for Setting { name, value } in settings {
            let text = &name.text;
            let Some(&option) = known.iter().find(|option| name.is(option)) else {
                let all = known.join(":`, `");
                let error = diagnostic!(FileOption, name.span, "`{text}:` is not an option of {place}");
                let error = error.help(if known.is_empty() {
                    "remove it".into()
                } else {
                    format!("the options are `{all}:`")
                });
                return Err(suggesting(error, text, known.iter().copied()).into());
            };
            if let Some(first) = options.get(option) {
                refuse!(
                    FileOption, name.span,
                    "`{text}:` is given twice",
                    label[first.span]: "the first",
                    help: "keep one",
                );
            }
            let value = self.expr_in(value, TableId::SCALAR)?;
            self.expect_type(&value, &type_of(option), Code::FileOption, &format!("`{option}:`"))?;
            if let Some(cause) = value.as_constant().and_then(|value| fault(option, value)) {
                refuse!(FileOption, value.span, "this is not a value of `{option}:`", help: "{cause}");
            }
            options.0.push((option, value));
        }
        Ok(options)
    }

    pub(super) fn constant_options(
        &mut self,
        settings: &[Setting],
        known: &[&'static str],
        place: &str,
    ) -> Checked<Options> {
        let mut options = self.options(settings, known, place)?;
        for (name, value) in &mut options.0 {
            *value = self.constant(value.clone(), Code::ReadConstant, &format!("`{name}:`"))?;
        }
        Ok(options)
    }

    /// A value that is needed before any file is read.
    pub(super) fn early_value(&mut self, written: &ast::Expr, what: &str) -> Checked<Expr> {
        let value = self.free_expr(written)?;
        self.constant(value, Code::ReadConstant, what)
    }

    pub(super) fn known_text(&mut self, written: &ast::Expr, code: Code, what: &str) -> Checked<String> {
        let value = self.free_expr(written)?;
        self.expect_type(&value, &Type::Text, code, what)?;
        match self.known_now(value, code, what)?.as_constant() {
            Some(Constant::Text(text)) => Ok(text.to_string()),
            _ => unreachable!("it is a known text"),
        }
    }
}
