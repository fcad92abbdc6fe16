//! `read form` and `read upload`: what the user of a script may give it.

use envision_runtime::files::Kind;

use super::formats::kind_of;
use crate::check::refusal::suggesting;
use crate::check::{Checked, Checker, Expr};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::syntax::ast::{self, ColumnType, Field, Name};
use crate::types::{TableId, Type};

/// The names that `--set` and `--upload` take.
#[derive(Debug, Clone, Default)]
pub struct Form {
    pub fields: Vec<(String, Kind)>,
    pub uploads: Vec<String>,
}

impl Checker<'_> {
    pub(in crate::check) fn read_form(&mut self, fields: &[Field]) -> Checked {
        let result = self
            .check_read_comes_first()
            .and_then(|()| fields.iter().try_for_each(|field| self.declare_field(field)));
        for field in fields.iter().filter(|_| result.is_err()) {
            if let Field::Column(column) = field {
                self.poisoned.extend([column.name.key(), "form".into()]);
            }
        }
        result
    }

    fn declare_field(&mut self, field: &Field) -> Checked {
        let help = "write `Name : type`, with one of text, number, boolean, date, week and month";
        let (name, ty, span) = match field {
            Field::Column(column) => match &**column {
                ast::Column {
                    name,
                    ty: Some(ColumnType::Plain(ty)),
                    optional: false,
                    binding: None,
                    settings,
                    span,
                } if settings.is_empty() => (name, self.resolve_type(ty)?, *span),
                _ => {
                    refuse!(
                        FormField, column.span,
                        "a field of a form has a name and a plain type, and nothing else",
                        help: "{help}",
                    )
                }
            },
            Field::Schema { span, .. } => {
                refuse!(FormField, *span, "a form cannot hold a schema", help: "{help}")
            }
        };
        let Some(kind) = kind_of(&ty).filter(|_| ty.is_ordered()) else {
            let ty = self.type_name(&ty);
            refuse!(FormField, span, "a field of a form cannot be of type `{ty}`", help: "{help}");
        };
        let text = &name.text;
        if let Some(entry) = self.state(TableId::SCALAR).vectors.get(&name.key()) {
            refuse!(
                FormField, name.span,
                "`{text}` is defined already",
                label[self.entry_span(entry)]: "defined here",
                help: "give the field a name of its own",
            );
        }
        self.set_constant(
            name,
            Expr::op(Op::Field(self.files.fields.len()), [], ty.clone(), name.span),
            true,
        );
        self.files.fields.push((name.clone(), ty));
        self.program.form.fields.push((text.clone(), kind));
        Ok(())
    }

    /// Whether a prefix is the `form` of `form.Horizon`.
    pub(in crate::check) fn is_form(&self, prefix: &[Name]) -> bool {
        matches!(prefix, [name] if name.is("form"))
            && !self.files.fields.is_empty()
            && !self.scope.tables.contains_key("form")
    }

    pub(super) fn declare_upload(&mut self, written: &ast::Expr) -> Checked<Expr> {
        let (name, span) =
            (self.known_text(written, Code::ReadConstant, "the name of an upload")?, written.span);
        if let Some((_, first)) =
            self.files.uploads.iter().find(|(other, _)| other.eq_ignore_ascii_case(&name))
        {
            refuse!(
                FormField, span,
                "two uploads are named \"{name}\"",
                label[*first]: "the first",
                help: "rename one",
            );
        }
        self.files.uploads.push((name.clone(), span));
        self.program.form.uploads.push(name.clone());
        Ok(Expr::text(&name, span))
    }

    /// Holds an item of `show form` to the field that it names.
    pub(in crate::check) fn check_form_item(&self, field: &Expr, item: &Expr) -> Checked {
        let Some(Constant::Text(text)) = field.as_constant() else {
            refuse!(
                FormItem, field.span,
                "the name of a field must be written out",
                help: "write `form:\"Horizon\"`",
            );
        };
        let Some((name, ty)) = self.files.fields.iter().find(|(name, _)| name.is(text)) else {
            let error = diagnostic!(
                FormItem, field.span,
                "the form has no field `{text}`",
                help: "declare it at the top, under `read form with`",
            );
            let error = suggesting(error, text, self.files.fields.iter().map(|(name, _)| &*name.text));
            return Err(self.unless_poisoned(&Name { text: text.to_string(), span: field.span }, error));
        };
        self.expect_type(item, ty, Code::FormItem, &format!("the value of the field `{}`", name.text))
    }

    /// Holds the `editable:` of a tile to the script's uploads.
    pub(in crate::check) fn check_editable(&self, upload: &Expr) -> Checked {
        self.expect_type(upload, &Type::Text, Code::TileOption, "`editable:`")?;
        let Some(Constant::Text(text)) = upload.as_constant() else {
            refuse!(FormItem, upload.span, "the name of an upload must be a constant", help: "write it out");
        };
        if self.files.uploads.iter().any(|(name, _)| name.eq_ignore_ascii_case(text)) {
            return Ok(());
        }
        let error = diagnostic!(
            FormItem, upload.span,
            "there is no upload \"{text}\"",
            help: "declare it at the top, with `read upload \"{text}\" as T with`",
        );
        Err(suggesting(error, text, self.files.uploads.iter().map(|(name, _)| &**name)).into())
    }
}
