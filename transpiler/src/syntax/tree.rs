//! Runs tree-sitter, and copies its tree into plain nodes with no comment and a bounded depth.

use std::ops::ControlFlow;

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::{MAX_DEPTH, MAX_NESTING, span, too_nested};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{FileId, Span};

pub fn parser() -> Parser {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_envision::LANGUAGE.into()).expect("the grammar fits this tree-sitter");
    parser
}

/// Parses until `give_up`, which is asked now and then, says to stop.
pub fn parse_until(parser: &mut Parser, text: &str, give_up: impl Fn(&ParseState) -> bool) -> Option<Tree> {
    let mut progress =
        |state: &ParseState| if give_up(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
    parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress)))
}

/// The tree of a text, if the grammar accepts it.
pub fn parse(text: &str) -> Option<Tree> {
    parse_until(&mut parser(), text, ParseState::has_error).filter(|tree| !tree.root_node().has_error())
}

#[derive(Clone)]
pub struct Node<'a> {
    /// The name of a rule in `grammar.js`, or the spelling of a keyword or a symbol.
    pub kind: &'a str,
    pub field: Option<&'a str>,
    pub is_rule: bool,
    pub span: Span,
    pub children: Vec<Node<'a>>,
    source: &'a str,
}

impl<'a> Node<'a> {
    /// Walks with no recursion, since the limits are not yet known to hold.
    pub fn root(tree: &'a Tree, source: &'a str, file: FileId) -> Result<Self, Box<Diagnostic>> {
        let mut cursor = tree.walk();
        let mut ancestors: Vec<(Node, Depth)> = Vec::new();
        loop {
            let raw = cursor.node();
            let node = Node {
                kind: raw.kind(),
                field: cursor.field_name(),
                is_rule: raw.is_named(),
                span: span(file, raw.byte_range()),
                children: Vec::with_capacity(raw.child_count() as usize),
                source,
            };
            if cursor.goto_first_child() {
                let depth = ancestors.last().map_or(Ok(Depth::default()), |(_, depth)| depth.enter(&node))?;
                ancestors.push((node, depth));
                continue;
            }
            let mut finished = node;
            loop {
                let Some((parent, depth)) = ancestors.last_mut() else { return Ok(finished) };
                if finished.kind != "comment" {
                    depth.stacked = if finished.shares_block() { depth.stacked + 1 } else { 0 };
                    parent.children.push(finished);
                }
                if cursor.goto_next_sibling() {
                    break;
                }
                cursor.goto_parent();
                finished = ancestors.pop().expect("the parent is there").0;
                // Layout tokens would stretch the span over blank lines and comments.
                if let (Some(first), Some(last)) = (finished.children.first(), finished.children.last()) {
                    finished.span = first.span.to(last.span);
                }
            }
        }
    }

    pub fn text(&self) -> &'a str {
        &self.source[self.span.range()]
    }

    pub fn fields(&self, field: &'static str) -> impl Iterator<Item = &Node<'a>> {
        self.children.iter().filter(move |child| child.field == Some(field))
    }

    pub fn field(&self, field: &'static str) -> Option<&Node<'a>> {
        self.fields(field).next()
    }

    /// A field that the grammar requires.
    pub fn get(&self, field: &'static str) -> &Node<'a> {
        self.field(field).unwrap_or_else(|| unreachable!("`{}` has a field `{field}`", self.kind))
    }

    pub fn all(&self, kind: &'static str) -> impl Iterator<Item = &Node<'a>> {
        self.children.iter().filter(move |child| child.kind == kind)
    }

    pub fn child(&self, kind: &'static str) -> Option<&Node<'a>> {
        self.all(kind).next()
    }

    /// A child that the grammar requires.
    pub fn the(&self, kind: &'static str) -> &Node<'a> {
        self.child(kind).unwrap_or_else(|| unreachable!("`{}` has a child `{kind}`", self.kind))
    }

    pub fn has(&self, kind: &'static str) -> bool {
        self.child(kind).is_some()
    }

    /// The children before the first `;`, and those from it on.
    pub fn around_semicolon(&self) -> (&[Node<'a>], &[Node<'a>]) {
        let at = self.children.iter().position(|child| child.kind == ";");
        self.children.split_at(at.unwrap_or(self.children.len()))
    }

    /// The parts of a list, whether it stands on the line or in a block.
    pub fn listed(&self) -> &Node<'a> {
        self.child("block").unwrap_or(self)
    }

    /// A `where` with no block, which shares that of the next.
    pub fn shares_block(&self) -> bool {
        matches!(self.kind, "where_statement" | "layer_filter") && !self.has("block")
    }

    pub fn is_on_a_line_below(&self, earlier: &Node) -> bool {
        self.source[earlier.span.end as usize..self.span.start as usize].contains('\n')
    }

    /// From the start of the node to the last token before its first block.
    pub fn header(&self) -> Span {
        let mut header = self.span;
        let mut pending = vec![self];
        while let Some(node) = pending.pop().filter(|node| node.kind != "block") {
            if node.children.is_empty() {
                header.end = node.span.end;
            }
            pending.extend(node.children.iter().rev());
        }
        header
    }
}

#[derive(Clone, Copy, Default)]
struct Depth {
    nodes: usize,
    brackets: usize,
    blocks: usize,
    /// How many of the latest children share a block: the AST nests them.
    stacked: usize,
}

impl Depth {
    fn enter(self, node: &Node) -> Result<Depth, Box<Diagnostic>> {
        let is_bracket = matches!(
            node.kind,
            "parenthesized"
                | "tuple"
                | "arguments"
                | "lookup_key"
                | "key_list"
                | "row"
                | "style"
                | "interpolation"
        );
        let inner = Depth {
            nodes: self.nodes + self.stacked + 1,
            brackets: self.brackets + usize::from(is_bracket),
            blocks: self.blocks + usize::from(node.kind == "block"),
            stacked: 0,
        };
        // What is over a limit is too large to show whole.
        let start = Span { end: node.span.start, ..node.span };
        let error = if inner.brackets > MAX_NESTING {
            too_nested(start, "brackets")
        } else if inner.blocks > MAX_NESTING {
            let indentation = node.text().len() - node.text().trim_start().len();
            let first = start.start + indentation as u32;
            too_nested(Span { start: first, end: first, ..start }, "blocks")
        } else if inner.nodes > MAX_DEPTH {
            Diagnostic::new(
                Code::Limit,
                start,
                format!("this statement is more than {MAX_DEPTH} levels deep"),
            )
            .note("each operator of a chain such as `a + b + c` adds a level, and so does each `else if`")
            .help("split it into several statements")
        } else if node.kind == "match_expression" && inner.brackets > 0 {
            let keyword = Span { end: start.start + "match".len() as u32, ..start };
            Diagnostic::new(Code::Syntax, keyword, "a `match` cannot stand inside brackets")
                .help("assign the `match` to a variable first")
        } else {
            return Ok(inner);
        };
        Err(Box::new(error))
    }
}
