//! Paths in single quotes: those that schemas declare, and those by which reads and writes select files.

use std::rc::Rc;

use super::columns::Column;
use super::formats::{kind_argument, kind_of};
use super::options::Options;
use crate::check::refusal::suggesting;
use crate::check::scope::Entry;
use crate::check::{Argument, Checked, Checker, Expr};
use crate::constant::Constant;
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind as Syntax, Name, Piece};
use crate::types::{TableId, Type};

#[derive(Debug, Clone)]
pub(super) struct Pattern {
    /// With one leading `/`, and a `*` for each parameter.
    pub text: String,
    parameters: Vec<Name>,
}

#[derive(Debug, Clone)]
pub(super) struct PathSchema {
    pub pattern: Pattern,
    pub fields: Rc<[Column]>,
    pub options: Options,
    pub limit: Option<Limit>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Limit {
    pub small: bool,
    pub warning: Option<u64>,
    pub most: Option<u64>,
}

/// The files of a schema that a `read` or a `write` names.
pub(super) struct Selection {
    pub schema: PathSchema,
    /// The least and the greatest value of each parameter.
    bounds: Vec<[Option<Expr>; 2]>,
}

impl Limit {
    pub fn new(size: &ast::Size, (warning, most): (Option<u64>, Option<u64>)) -> Limit {
        Limit { small: size.small, warning, most }
    }

    /// The count of lines that warns and the one that fails, for the runtime.
    pub fn arguments(self) -> Option<Vec<Argument>> {
        let size = |lines: u64| Argument::Size(lines as usize);
        Some(vec![Argument::optional(self.warning.map(size)), size(self.most?)])
    }
}

fn normal(path: &str) -> String {
    path.split('/').filter(|name| !matches!(*name, "" | ".")).flat_map(|name| ["/", name]).collect()
}

impl Pattern {
    pub fn shown(&self) -> String {
        let places = self.parameters.iter().map(|name| format!("\\{{{}}}", name.text)).chain([String::new()]);
        self.text.split('*').zip(places).map(|(fixed, place)| format!("{fixed}{place}")).collect()
    }

    /// Whether it is another path, or in that folder.
    pub fn is_under(&self, folder: &Pattern) -> bool {
        self.text.strip_prefix(&folder.text).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }
}

impl PathSchema {
    /// Each with its position among the fields.
    pub fn parameters(&self) -> impl Iterator<Item = (usize, &Column)> {
        let field = |name: &Name| self.fields.iter().enumerate().find(|(_, field)| field.name.is(&name.text));
        self.pattern.parameters.iter().filter_map(field)
    }

    /// Its clone, if it lies under `from`.
    pub fn moved(&self, from: &Pattern, to: &Pattern) -> Option<PathSchema> {
        let (own, rest) = self.pattern.parameters.split_at_checked(from.parameters.len())?;
        let same = own.len() == to.parameters.len()
            && own.iter().all(|name| to.parameters.iter().any(|other| other.is(&name.text)));
        (self.pattern.is_under(from) && same).then(|| {
            let text = format!("{}{}", to.text, &self.pattern.text[from.text.len()..]);
            PathSchema {
                pattern: Pattern { text, parameters: [&to.parameters, rest].concat() },
                ..self.clone()
            }
        })
    }
}

impl Selection {
    pub fn has_parameters(&self) -> bool {
        !self.bounds.is_empty()
    }

    /// `column` gives the position of a field among the columns of the table.
    pub fn argument(&self, column: impl Fn(&Name) -> usize) -> Argument {
        Argument::list(self.schema.parameters().zip(&self.bounds).map(|((_, field), bounds)| {
            let kind = kind_argument(kind_of(&field.ty).expect("a parameter has a plain type"));
            let [low, high] = bounds.clone().map(|bound| Argument::optional(bound.map(Argument::vector)));
            Argument::Tuple(vec![kind, Argument::Size(column(&field.name)), low, high])
        }))
    }
}

/// A part of a path that a `read` or a `write` gives.
enum Part {
    Fixed(String),
    One(Expr),
    Range([Option<Expr>; 2]),
}

impl Checker<'_> {
    fn constant_type(&self, name: &Name) -> Option<Type> {
        match self.state(TableId::SCALAR).vectors.get(&name.key())? {
            Entry::Constant { value, .. } => Some(value.ty.clone()),
            Entry::Variable(_) => None,
        }
    }

    fn fixed_part(&mut self, value: Expr) -> Checked<String> {
        let (span, text) = (value.span, self.text_of(value)?);
        match self.known_now(text, Code::ReadConstant, "the path of a schema")?.as_constant() {
            Some(Constant::Text(text)) => fixed(text, span),
            _ => unreachable!("it is a known text"),
        }
    }

    /// The path of a `schema` statement. A clone has no `fields` of its own.
    pub(super) fn declared_pattern(
        &mut self,
        path: &ast::Expr,
        fields: Option<&[Column]>,
    ) -> Checked<Pattern> {
        let whole = [Piece::Value { value: path.clone(), format: None }];
        let (mut text, mut parameters) = (String::new(), Vec::new());
        for piece in if let Syntax::FilePath(pieces) = &path.kind { &pieces[..] } else { &whole } {
            match piece {
                Piece::Literal(literal) => text += &fixed(literal, path.span)?,
                Piece::Range(range) => {
                    refuse!(
                        PathParameter, range.span,
                        "the path of a schema has no range",
                        help: "name a field here, as in `\\{{Year}}`, and give the range in the `read`",
                    )
                }
                Piece::Value { value, format: Some(_) } => return no_format(value.span),
                Piece::Value { value, .. } => match self.path_parameter(value, fields) {
                    Some(name) => {
                        parameters.push(name.clone());
                        text.push('*');
                    }
                    None => text += &self.free_expr(value).and_then(|value| self.fixed_part(value))?,
                },
            }
        }
        if text.contains("**") {
            refuse!(
                PathParameter, path.span,
                "two parameters touch, so nothing tells where the first one ends",
                help: "put some fixed text between them",
            );
        }
        Ok(Pattern { text: normal(&text), parameters })
    }

    /// A name in a schema's path is a parameter unless it is a constant. A field hides all but paths.
    fn path_parameter<'e>(&self, value: &'e ast::Expr, fields: Option<&[Column]>) -> Option<&'e Name> {
        let Syntax::Variable(ast::Path { prefix, name, .. }) = &value.kind else { return None };
        let is_field = fields.unwrap_or_default().iter().any(|field| field.name.is(&name.text));
        let is_parameter = self.constant_type(name).is_none_or(|ty| is_field && ty != Type::Path);
        (prefix.is_empty() && is_parameter).then_some(name)
    }

    pub(super) fn check_parameters(&self, schema: &PathSchema, span: Span) -> Checked {
        for (position, name) in schema.pattern.parameters.iter().enumerate() {
            let text = &name.text;
            let Some(field) = schema.fields.iter().find(|field| field.name.is(text)) else {
                let error = diagnostic!(
                    PathParameter, name.span,
                    "`{text}` is neither a field of this schema nor a constant",
                    help: "add a field `{text}`, or define the constant above the first use of the schema",
                );
                return Err(self.unless_poisoned(name, error));
            };
            if !(matches!(field.ty, Type::Text | Type::Number) || field.ty.is_calendar()) {
                let ty = self.type_name(&field.ty);
                refuse!(
                    PathParameter, span.to(field.span),
                    "a parameter cannot be of type `{ty}`",
                    note: "`{text}` is a parameter of the path",
                    help: "use a text, a number, a date, a week or a month",
                );
            }
            if schema.pattern.parameters[..position].iter().any(|other| other.is(text)) {
                refuse!(PathParameter, name.span, "`{text}` stands twice in this path", help: "keep one");
            }
        }
        Ok(())
    }

    /// The files that a source or a destination selects, if it is a path in single quotes or a constant for
    /// one.
    pub(super) fn selection(&mut self, path: &ast::Expr) -> Checked<Option<Selection>> {
        let parts = match &path.kind {
            Syntax::FilePath(pieces) => self.all(pieces, |this, piece| this.part(piece, path.span))?,
            Syntax::Variable(_) => match self.free_expr(path)? {
                value if value.ty == Type::Path => vec![Part::Fixed(self.fixed_part(value)?)],
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let spelled = parts.iter().map(|part| if let Part::Fixed(text) = part { text } else { "*" });
        let (text, (schemas, failure)) = (normal(&spelled.collect::<String>()), self.path_schemas());
        let bounds: Vec<[Option<Expr>; 2]> = parts
            .into_iter()
            .filter_map(|part| match part {
                Part::Fixed(_) => None,
                Part::One(value) => Some([Some(value.clone()), Some(value)]),
                Part::Range(bounds) => Some(bounds),
            })
            .collect();
        // Schemas may differ in the types of their parameters alone.
        let fits = |schema: &&PathSchema| {
            schema
                .parameters()
                .zip(&bounds)
                .all(|((_, field), ends)| ends.iter().flatten().all(|end| end.ty == field.ty))
        };
        let mut candidates = schemas.iter().filter(|schema| schema.pattern.text == text);
        let Some(schema) = candidates.clone().find(fits).or(candidates.next()) else {
            let error = diagnostic!(
                NoPathSchema, path.span,
                "no schema has this path",
                note: "a path in single quotes is that of a schema, with a selector for each parameter",
                help: "declare it with `schema '..' with`, or use double quotes and list the columns",
            );
            return Err(failure.unwrap_or(
                suggesting(error, &text, schemas.iter().map(|schema| &*schema.pattern.text)).into(),
            ));
        };
        for ((_, field), ends) in schema.parameters().zip(&bounds) {
            let what = format!("a bound of `{}`", field.name.text);
            ends.iter()
                .flatten()
                .try_for_each(|end| self.expect_type(end, &field.ty, Code::PathParameter, &what))?;
        }
        Ok(Some(Selection { schema: schema.clone(), bounds }))
    }

    fn part(&mut self, piece: &Piece, span: Span) -> Checked<Part> {
        let mut bound = |bound: &ast::Expr| self.early_value(bound, "a bound of a path");
        Ok(match piece {
            Piece::Literal(text) => Part::Fixed(fixed(text, span)?),
            Piece::Value { value, format: Some(_) } => return no_format(value.span),
            Piece::Value { value, .. } => match bound(value)? {
                value if value.ty == Type::Path => Part::Fixed(self.fixed_part(value)?),
                value => Part::One(value),
            },
            Piece::Range(ast::Range { low, high, .. }) => Part::Range([
                low.as_ref().map(&mut bound).transpose()?,
                high.as_ref().map(bound).transpose()?,
            ]),
        })
    }
}

fn fixed(text: &str, span: Span) -> Checked<String> {
    if text.contains('*') {
        refuse!(
            PathParameter, span,
            "a path in single quotes has no `*`",
            help: "give the schema a parameter, as in '/sales-\\{{Year}}.csv', and select with `\\{{..}}`",
        );
    }
    Ok(text.to_owned())
}

fn no_format<T>(span: Span) -> Checked<T> {
    refuse!(
        PathParameter, span,
        "a value in this path takes no format",
        help: "it is spelled as in a written file",
    )
}
