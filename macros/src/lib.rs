//! Envision scripts inline in Rust, checked and compiled with the crate.

// This crate only carries tokens in and out. It must not use proc-macro2, which would then take the
// compiler's own thread for rustc's.

use envision_transpiler::embed::{self, Call, Piece, Position, Token};
use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};

/// Runs an Envision script, and gives a `Result` with what it returns, or else with its tiles.
///
/// The script is written as tokens, as one string, or as `file = "path.nvn"`. The manual's
/// page on embedding has the rules.
///
/// ```
/// # use envision_macros::envision;
/// let prices = [4.0, 10.0];
/// let total = envision! {
///     input table Items with
///       Price : number = #prices
///     return sum(Items.Price)
/// };
/// assert_eq!(total, Ok(14.0));
/// ```
#[proc_macro]
pub fn envision(input: TokenStream) -> TokenStream {
    expand(input, embed::expand)
}

/// Makes a struct that keeps a script alive, to set its variables and read its dependencies.
///
/// Its `new` takes what the `input` statements name. The manual's page on models lists its methods.
///
/// ```
/// # use envision_macros::envision_model;
/// envision_model! {
///     struct Basket;
///     input table Items with
///       Price : number = #prices
///     def dependency total = sum(Items.Price)
/// }
/// let mut basket = Basket::new(&[4.0, 10.0])?;
/// basket.set_items_price_at(0, 5.0)?;
/// assert_eq!(basket.total()?, 15.0);
/// # Ok::<(), envision_runtime::Error>(())
/// ```
#[proc_macro]
pub fn envision_model(input: TokenStream) -> TokenStream {
    expand(input, embed::expand_model)
}

fn expand(input: TokenStream, work: fn(&Call) -> Vec<Piece>) -> TokenStream {
    let mut written = Written::default();
    written.flatten(input);
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into();
    let call = Call { tokens: &written.tokens, file: &Span::call_site().file(), folder };
    written.assemble(work(&call))
}

/// The macro's input. The lists run side by side.
#[derive(Default)]
struct Written {
    tokens: Vec<Token>,
    spans: Vec<Span>,
    /// For the first token of each tree, the whole of it.
    trees: Vec<TokenTree>,
}

impl Written {
    fn flatten(&mut self, stream: TokenStream) {
        for tree in stream {
            let TokenTree::Group(group) = &tree else {
                self.push(tree.to_string(), tree.span(), &tree);
                continue;
            };
            let (opening, [open, close]) = (self.tokens.len(), brackets(group.delimiter()));
            self.push(open.to_owned(), group.span_open(), &tree);
            self.flatten(group.stream());
            self.push(close.to_owned(), group.span_close(), &tree);
            self.tokens[opening].length = self.tokens.len() - opening;
        }
    }

    fn push(&mut self, text: String, span: Span, tree: &TokenTree) {
        let position = |span: Span| Position { line: span.line(), column: span.column() };
        self.tokens.push(Token { text, start: position(span.start()), end: position(span.end()), length: 1 });
        self.spans.push(span);
        self.trees.push(tree.clone());
    }

    fn span(&self, token: usize) -> Span {
        self.spans.get(token).copied().unwrap_or_else(Span::call_site)
    }

    fn assemble(&self, pieces: Vec<Piece>) -> TokenStream {
        pieces.into_iter().map(|piece| self.piece(piece)).collect()
    }

    fn piece(&self, piece: Piece) -> TokenStream {
        let tree: TokenTree = match piece {
            Piece::Code(code) => return code.parse().expect("the compiler writes Rust"),
            Piece::Written(token) => match &self.trees[token] {
                // rustc would let an operator reach through the invisible brackets of `macro_rules!`.
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                    Group::new(Delimiter::Parenthesis, group.stream()).into()
                }
                tree => tree.clone(),
            },
            Piece::Name(name, token) => Ident::new(&name, self.span(token)).into(),
            Piece::Parentheses(inner) => Group::new(Delimiter::Parenthesis, self.assemble(inner)).into(),
            Piece::Braces(inner) => Group::new(Delimiter::Brace, self.assemble(inner)).into(),
            Piece::Brackets(inner) => Group::new(Delimiter::Bracket, self.assemble(inner)).into(),
            Piece::At(code, token) => return respan(self.piece(Piece::Code(code)), self.span(token)),
            Piece::Near(code, token) => {
                return respan(self.piece(Piece::Code(code)), Span::call_site().located_at(self.span(token)));
            }
        };
        tree.into()
    }
}

fn brackets(delimiter: Delimiter) -> [&'static str; 2] {
    match delimiter {
        Delimiter::Parenthesis => ["(", ")"],
        Delimiter::Brace => ["{", "}"],
        Delimiter::Bracket => ["[", "]"],
        Delimiter::None => ["", ""],
    }
}

fn respan(stream: TokenStream, span: Span) -> TokenStream {
    let place = |mut tree: TokenTree| {
        tree.set_span(span);
        tree
    };
    stream.into_iter().map(place).collect()
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../../docs/models.md")]
struct Models;
