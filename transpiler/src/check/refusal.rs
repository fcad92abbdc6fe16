//! How a check gives up on a statement.

use crate::diagnostic::Diagnostic;

pub(super) type Checked<T = ()> = Result<T, Refusal>;

/// It holds no diagnostic when the cause has been reported already.
#[derive(Debug)]
pub(super) struct Refusal(pub Option<Box<Diagnostic>>);

impl Refusal {
    pub const REPORTED: Refusal = Refusal(None);
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Refusal(Some(Box::new(diagnostic)))
    }
}

/// `diagnostic!(Code, span, "message", help: "words", label[span]: "words")`; each text is a format.
macro_rules! diagnostic {
    ($code:ident, $($rest:tt)*) => {
        diagnostic!({ $crate::diagnostic::Code::$code }, $($rest)*)
    };
    ({ $code:expr }, $span:expr, $message:literal $(, $part:ident $([$at:expr])?: $words:literal)* $(,)?) => {
        $crate::diagnostic::Diagnostic::new($code, $span, format!($message))
            $(.$part($($at,)? format!($words)))*
    };
}

/// Returns such a diagnostic as the error.
macro_rules! refuse {
    ($($diagnostic:tt)*) => {
        return Err(diagnostic!($($diagnostic)*).into())
    };
}

pub(super) fn unsupported<T>(span: crate::source::Span, construct: &str) -> Checked<T> {
    Err(Diagnostic::unsupported(span, construct).into())
}

/// Adds the nearest of the known names as help, if one is near enough to be a slip.
pub(super) fn suggesting<'a>(
    diagnostic: Diagnostic,
    wanted: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let wanted = wanted.to_ascii_lowercase();
    let distances =
        known.into_iter().map(|name| (strsim::osa_distance(&wanted, &name.to_ascii_lowercase()), name));
    match distances
        .filter(|(distance, _)| (1..=wanted.len().div_ceil(3)).contains(distance) && *distance < wanted.len())
        .min()
    {
        Some((_, name)) => diagnostic.help(format!("did you mean `{name}`?")),
        None => diagnostic,
    }
}

/// "1 value" or "2 values".
pub(super) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
