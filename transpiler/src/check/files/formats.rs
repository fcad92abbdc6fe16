//! What the compiler can tell of a file's format, and which types each format holds.

use envision_runtime::files::{self, Kind};

use crate::check::{Argument, Checked, Checker, Expr, ExprKind};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::kernel::Op;
use crate::source::Span;
use crate::types::Type;

/// How many definitions and branches are followed in search of a path's ending.
const DEPTH: usize = 8;

/// How a file stores a type, if any file does.
pub(super) fn kind_of(ty: &Type) -> Option<Kind> {
    Some(match ty {
        Type::Number => Kind::Number,
        Type::Boolean => Kind::Boolean,
        Type::Text | Type::Path | Type::Enum(_) => Kind::Text,
        Type::Date => Kind::Date,
        Type::Week => Kind::Week,
        Type::Month => Kind::Month,
        Type::Flagset => Kind::Flagset,
        Type::Ranvar => Kind::Ranvar,
        Type::Zedfunc => Kind::Zedfunc,
        _ => return None,
    })
}

pub(super) fn kind_argument(kind: Kind) -> Argument {
    Argument::Variant(match kind {
        Kind::Number => "files::Kind::Number",
        Kind::Boolean => "files::Kind::Boolean",
        Kind::Text => "files::Kind::Text",
        Kind::Date => "files::Kind::Date",
        Kind::Week => "files::Kind::Week",
        Kind::Month => "files::Kind::Month",
        Kind::Flagset => "files::Kind::Flagset",
        Kind::Ranvar => "files::Kind::Ranvar",
        Kind::Zedfunc => "files::Kind::Zedfunc",
    })
}

/// The shapes that a path may have, with `*` for what only the run knows.
#[derive(Default)]
pub(super) struct Shapes(pub Vec<String>);

impl Checker<'_> {
    fn shapes(&self, path: &Expr, depth: usize) -> Vec<String> {
        let shapes = |part| self.shapes(part, depth - 1);
        match &*path.kind {
            _ if depth == 0 => vec!["*".into()],
            ExprKind::Apply(Op::Constant(Constant::Text(text)), _) => vec![text.to_string()],
            ExprKind::Apply(Op::Concat, parts) if let Some((last, others)) = parts.split_last() => {
                let start: String = others.iter().map(|part| self.shapes(part, 1).concat()).collect();
                shapes(last).into_iter().map(|end| format!("{start}{end}")).collect()
            }
            ExprKind::Apply(Op::If, parts) if depth > 1 => parts[1..].iter().flat_map(shapes).collect(),
            ExprKind::At { value, .. } => shapes(value),
            ExprKind::Variable(variable) if let Some(value) = self.files.texts.get(variable) => shapes(value),
            _ => vec!["*".into()],
        }
    }

    /// Switches on the parts of the runtime that a path may need.
    pub(super) fn use_path(&mut self, path: &Expr) -> Shapes {
        let shapes = self.shapes(path, DEPTH);
        let features = &mut self.program.features;
        features.extend(shapes.iter().flat_map(|shape| files::features_for(shape)));
        features.sort_unstable();
        features.dedup();
        Shapes(shapes)
    }

    /// How the files of these shapes store a column. `name` and `span` are the column's.
    pub(super) fn stored_kind(&self, ty: &Type, shapes: &Shapes, name: &str, span: Span) -> Checked<Kind> {
        let shown = self.type_name(ty);
        let Some(kind) = kind_of(ty) else {
            let code = if matches!(ty, Type::Array(_)) { Code::ArrayAsKey } else { Code::FileType };
            let help = match ty {
                Type::Array(_) => {
                    "give each element a line with `extend.array`, or take `text(..)` of the array"
                }
                Type::Ordinal(_) => "use a column of its table, or number the lines with `rank() scan auto`",
                Type::Tuple(_) => "give each component a column",
                _ => "use a text",
            };
            refuse!({ code }, span, "no file can hold `{name}`, which is of type `{shown}`", help: "{help}");
        };
        if kind.needs_parquet() && shapes.0.iter().any(|shape| files::is_parquet(shape) == Some(false)) {
            refuse!(
                FileType, span,
                "only a Parquet file can hold `{name}`, which is of type `{shown}`",
                help: "end the file's name with `.parquet`, or use a column of another type",
            );
        }
        Ok(kind)
    }
}
