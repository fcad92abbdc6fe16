//! The tokens that the parser accepts, up to the first that it refuses.
//!
//! A tree with errors shows how tree-sitter recovered, which may be far from where it stopped. Its
//! log has the exact token, so a text with an error is parsed a second time with the log on.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tree_sitter::LogType;

use crate::syntax::tree;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Code,
    /// Has no syntax of its own: the inside of a literal, or a word of a tile's head or of a style.
    Raw,
    Newline,
    Indent,
    Dedent,
    /// Any other empty token.
    Marker,
    Tab,
    Misaligned,
    TooDeep,
    UnclosedComment,
    UnclosedLiteral,
}

impl Kind {
    fn of(symbol: &str) -> Kind {
        match symbol {
            "fragment" | "format" | "tile_word" | "style_word" => Kind::Raw,
            "_text_end" | "_markdown_end" | "_path_end" => Kind::Raw,
            "_newline" => Kind::Newline,
            "_indent" => Kind::Indent,
            "_dedent" => Kind::Dedent,
            "_aligned" | "_clause" | "_cell_break" | "_named_cell_break" => Kind::Marker,
            "_tab" => Kind::Tab,
            "_misaligned" => Kind::Misaligned,
            "_too_deep" => Kind::TooDeep,
            "_unclosed_comment" => Kind::UnclosedComment,
            "_unclosed_literal" => Kind::UnclosedLiteral,
            _ => Kind::Code,
        }
    }

    pub fn is_layout(self) -> bool {
        matches!(self, Kind::Newline | Kind::Indent | Kind::Dedent)
    }
}

#[derive(Clone, Default)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

#[derive(Default)]
pub struct Trace {
    /// With no comment and no marker.
    pub accepted: Vec<Token>,
    /// For each whole statement of the top level, how many tokens there are up to its end.
    pub statement_ends: Vec<usize>,
    /// The token that was refused.
    pub next: Token,
    stopped: bool,
}

impl Trace {
    pub fn of(text: &str) -> Trace {
        let shared = Arc::new(Mutex::new(Trace::default()));
        let written = Arc::clone(&shared);
        let mut parser = tree::parser();
        parser.set_logger(Some(Box::new(move |log_type, line| {
            if log_type == LogType::Parse {
                lock(&written).record(line);
            }
        })));
        tree::parse_until(&mut parser, text, |_| lock(&shared).stopped);

        let mut trace = std::mem::take(&mut *lock(&shared));
        for Token { range, .. } in trace.accepted.iter_mut().chain([&mut trace.next]) {
            let bytes = text.as_bytes().get(range.clone()).unwrap_or_default();
            range.start += bytes.iter().take_while(|byte| b" \t\r\n".contains(byte)).count();
        }
        trace
    }

    /// The grammar has no conflict, so each token is read once, and starts where the last one ended.
    fn record(&mut self, line: &str) {
        if self.stopped {
            return;
        }
        if let Some((symbol, size)) =
            line.strip_prefix("lexed_lookahead sym:").and_then(|rest| rest.rsplit_once(", size:"))
        {
            let start = self.next.range.end;
            self.next = Token { kind: Kind::of(symbol), range: start..start + size.parse().unwrap_or(0) };
        } else if line.starts_with("shift state:") && self.next.kind != Kind::Marker {
            self.accepted.push(self.next.clone());
        } else if line.starts_with("reduce sym:_top_statement,") {
            self.statement_ends.push(self.accepted.len());
        } else if line.starts_with("detect_error") {
            self.stopped = true;
        }
    }
}

fn lock(trace: &Mutex<Trace>) -> MutexGuard<'_, Trace> {
    trace.lock().unwrap_or_else(PoisonError::into_inner)
}
