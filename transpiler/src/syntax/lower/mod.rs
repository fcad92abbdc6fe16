//! The parser's tree to the AST. Refuses what the grammar lets through and the AST cannot hold.

mod expr;
mod files;
mod functions;
mod literal;
mod loops;
mod options;
mod statement;
mod style;
mod tables;
mod tiles;

pub use literal::number;

use super::ast::{Block, Name, Path, Setting, Type, TypeKind};
use super::errors;
use super::tree::Node;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// The error is boxed to keep the frames of the recursion small.
type Lowered<T> = Result<T, Box<Diagnostic>>;

/// Reports the first error of each statement of the top level.
pub fn script(root: &Node) -> Result<Block, Vec<Diagnostic>> {
    let (mut block, mut errors) = (Vec::new(), Vec::new());
    for statement in statement::statements(root) {
        match statement {
            Ok(statement) => block.push(statement),
            Err(error) => errors.push(*error),
        }
    }
    if errors.is_empty() { Ok(block) } else { Err(errors) }
}

fn refuse<T>(code: Code, span: Span, message: impl Into<String>, help: impl Into<String>) -> Lowered<T> {
    Err(Box::new(Diagnostic::new(code, span, message).help(help)))
}

fn each<'n, 'a: 'n, T>(
    nodes: impl IntoIterator<Item = &'n Node<'a>>,
    lower: impl Fn(&'n Node<'a>) -> Lowered<T>,
) -> Lowered<Vec<T>> {
    // A loop takes far less stack than `collect` in a build that is not optimised.
    let mut lowered = Vec::new();
    for node in nodes {
        lowered.push(lower(node)?);
    }
    Ok(lowered)
}

fn maybe<'n, 'a, T>(
    node: Option<&'n Node<'a>>,
    lower: impl Fn(&'n Node<'a>) -> Lowered<T>,
) -> Lowered<Option<T>> {
    node.map(lower).transpose()
}

/// Any word, reserved or not.
fn word(node: &Node) -> Name {
    Name { text: node.text().to_owned(), span: node.span }
}

fn name(node: &Node) -> Lowered<Name> {
    // The grammar has no use for some of the reserved words, so it takes them for names.
    if node.kind == "identifier" && errors::is_reserved(node.text()) {
        return Err(Box::new(errors::reserved_word(node.span, node.text())));
    }
    Ok(word(node))
}

/// A path, or the table of a literal such as `T.0`.
fn path(node: &Node) -> Lowered<Path> {
    let first = &node.children[0];
    let mut path = Path { prefix: Vec::new(), name: name(first)?, span: first.span };
    for member in node.all("member") {
        path.prefix.push(std::mem::replace(&mut path.name, word(member)));
        path.span = path.span.to(member.span);
    }
    Ok(path)
}

fn type_of(node: &Node) -> Lowered<Type> {
    let kind = match node.kind {
        "enum_type" => TypeKind::Enum(path(node.the("path"))?),
        "array_type" if node.children[0].text().eq_ignore_ascii_case("array") => {
            TypeKind::Array(Box::new(type_of(node.get("type"))?))
        }
        "array_type" => {
            let help = "an array's type is written as in `array[number]`";
            return refuse(Code::Syntax, node.span, "only the type `array` takes brackets", help);
        }
        _ => TypeKind::Named(word(node)),
    };
    Ok(Type { kind, span: node.span })
}

fn settings(node: &Node) -> Lowered<Vec<Setting>> {
    each(node.all("setting"), |setting| {
        Ok(Setting { name: word(setting.get("name")), value: expr::expr(setting.get("value"))? })
    })
}

/// The block under a header.
fn block_under<'n, 'a>(header: &'n Node<'a>) -> Lowered<&'n Node<'a>> {
    header.child("block").ok_or_else(|| Box::new(errors::empty_block(header.header())))
}
