//! The place where the parser stopped: what is around it, and what would have been accepted there.

use std::ops::Range;

use super::trace::{Kind, Token, Trace};
use crate::source::{FileId, Span};
use crate::syntax::span;

/// A longer statement is not parsed again to learn what was expected.
const MAX_PROBED_BYTES: usize = 64 << 10;

pub struct Stop<'a> {
    pub text: &'a str,
    file: FileId,
    pub kind: Kind,
    /// The refused token, or for one of layout the token after it. Empty at the end of the file.
    pub found: Range<usize>,
    /// The accepted tokens of the enclosing statement of the top level.
    statement: Vec<Token>,
}

impl<'a> Stop<'a> {
    pub fn find(text: &'a str, file: FileId) -> Self {
        let mut trace = Trace::of(text);
        let rest =
            text.get(trace.next.range.start..).unwrap_or("").trim_start_matches([' ', '\t', '\r', '\n']);
        let start = text.len() - rest.len();
        let found = start..start + token_length(rest);
        // A style, or a `where` with no block, goes with the statement below it.
        let stands_alone = |tokens: &[Token]| {
            !matches!(&text[tokens[0].range.clone()], "{" | "where")
                || tokens.iter().any(|token| token.kind == Kind::Indent)
        };
        let ends = &trace.statement_ends;
        let tokens = |index: usize| &trace.accepted[index.checked_sub(1).map_or(0, |i| ends[i])..ends[index]];
        let settled =
            (0..ends.len()).rfind(|&index| stands_alone(tokens(index))).map_or(0, |index| ends[index]);
        Stop { text, file, kind: trace.next.kind, found, statement: trace.accepted.split_off(settled) }
    }

    /// As if the parser had stopped at an earlier token.
    pub fn rewound(&self, offset: usize) -> Self {
        let statement =
            self.statement.iter().take_while(|token| token.range.start < offset).cloned().collect();
        Stop { found: offset..offset + token_length(&self.text[offset..]), statement, ..*self }
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        span(self.file, range)
    }

    pub fn statement_start(&self) -> usize {
        self.statement.first().map_or(self.found.start, |first| first.range.start)
    }

    pub fn found_text(&self) -> &'a str {
        &self.text[self.found.clone()]
    }

    /// The text after the refused token, from its next word or sign.
    pub fn after(&self) -> &'a str {
        self.text[self.found.end..].trim_start_matches([' ', '\t'])
    }

    /// The accepted tokens of the logical line.
    pub fn line(&self) -> &[Token] {
        self.statement.rsplit(|token| token.kind.is_layout()).next().unwrap_or_default()
    }

    /// A keyword, a name or a sign. Other tokens could pass for one, so they are spelled as nothing.
    pub fn spelling(&self, token: &Token) -> &'a str {
        if token.kind == Kind::Code { &self.text[token.range.clone()] } else { "" }
    }

    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.line().iter().map(|token| self.spelling(token))
    }

    pub fn first_word(&self) -> &'a str {
        self.words().find(|&word| word != "export").unwrap_or("")
    }

    pub fn previous(&self) -> Option<&Token> {
        self.line().last()
    }

    pub fn previous_text(&self) -> &'a str {
        self.previous().map_or("", |token| self.spelling(token))
    }

    /// Whether the refused token lies past a line end that did not end the logical line.
    pub fn is_past_line_end(&self) -> bool {
        let gap = |previous: &Token| &self.text[previous.range.end..self.found.start];
        self.previous().is_some_and(|previous| self.found.is_empty() || gap(previous).contains('\n'))
    }

    /// Outermost first.
    pub fn open_brackets(&self) -> Vec<&Token> {
        let mut open = Vec::new();
        for token in self.line() {
            match self.spelling(token) {
                "(" | "[" | "[|" | "{" | "\\{" | "#(" | "#[" => open.push(token),
                ")" | "]" | "|]" | "}" => drop(open.pop()),
                _ => {}
            }
        }
        open
    }

    /// Whether a token could stand in the place of the refused one.
    pub fn accepts(&self, token: &str) -> bool {
        self.probe(token, |shifted, place| shifted.kind == Kind::Code && shifted.range == place)
    }

    pub fn accepts_line_end(&self) -> bool {
        self.probe("", |shifted, place| shifted.kind == Kind::Newline && shifted.range.end + 1 >= place.start)
    }

    pub fn accepts_block(&self) -> bool {
        let indentation = " ".repeat(self.statement_width() + 1);
        let opens = |shifted: &Token, place: Range<usize>| shifted.range.end + 1 >= place.start;
        self.probe(&format!("\n{indentation}x"), |shifted, place| {
            shifted.kind == Kind::Indent && opens(shifted, place)
        })
    }

    /// No line of the statement is indented by more.
    fn statement_width(&self) -> usize {
        self.text[self.statement_start()..self.found.start].lines().map(str::len).max().unwrap_or(0)
    }

    /// The parser's own tables merge states, and would list tokens that fail a step later. Parsing the
    /// statement again with another ending is exact.
    fn probe(&self, ending: &str, is_sought: impl Fn(&Token, Range<usize>) -> bool) -> bool {
        let start = self.statement_start();
        let mut text = match self.previous() {
            _ if self.found.start - start > MAX_PROBED_BYTES => return false,
            Some(previous) => format!("{} ", &self.text[start..previous.range.end]),
            None => self.text[start..self.found.start].to_owned(),
        };
        let place = text.len()..text.len() + ending.len();
        text.push_str(ending);
        Trace::of(&text).accepted.iter().any(|token| is_sought(token, place.clone()))
    }
}

/// Of the token as a reader sees it: the parser may have split it, or found none.
fn token_length(text: &str) -> usize {
    const SIGNS: &[&str] = &[
        "\"\"\"", "...", "..", "==", "!=", "<=", ">=", "~~", "!~", "/.", "->", "[|", "|]", "&&", "||", "+=",
        "-=", "*=", "/=", "/*", "=>",
    ];
    let word = text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    let sign = SIGNS.iter().find(|sign| text.starts_with(**sign)).map(|sign| sign.len());
    if word > 0 { word } else { sign.or(text.chars().next().map(char::len_utf8)).unwrap_or(0) }
}
