//! The stages before `build`, in order. The command line and the macros both come through here.

use std::time::{Duration, Instant};

use crate::diagnostic::{Diagnostic, Severity};
use crate::emit::Generated;
use crate::source::{Loader, Sources, Span};
use crate::syntax;

/// The stages recurse over the script's nesting, which the parser bounds to fit in this.
const STACK_BYTES: usize = 256 << 20;

/// All that is known of a script once it is checked.
#[derive(Debug)]
pub struct Analysis {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// How long each stage took.
    pub timings: Vec<(&'static str, Duration)>,
}

/// Parses and checks a script. `name` is what messages call it.
pub fn analyze(name: &str, text: &str, _loader: &dyn Loader) -> Analysis {
    let mut sources = Sources::default();
    let file = sources.add(name, text);
    let mut timings = Vec::new();
    let diagnostics = match timed(&mut timings, "syntax", || syntax::parse(&sources, file)) {
        Ok(_block) => vec![Diagnostic::unsupported(Span { file, start: 0, end: 0 }, "compiling a script")],
        Err(errors) => errors,
    };
    Analysis { sources, diagnostics, timings }
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error)
    }

    /// The script as Rust, unless it has errors.
    pub fn generate(&self) -> Option<Generated> {
        None
    }

    /// The plan in readable form, unless the script has errors.
    pub fn plan_text(&self) -> Option<String> {
        None
    }
}

/// Does some work and notes how long it took.
pub fn timed<T>(
    timings: &mut Vec<(&'static str, Duration)>,
    stage: &'static str,
    work: impl FnOnce() -> T,
) -> T {
    let start = Instant::now();
    let result = work();
    timings.push((stage, start.elapsed()));
    result
}

/// Runs the stages on a stack that the deepest script fits in. An [`Analysis`] should end there too.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("compiler".to_owned()).stack_size(STACK_BYTES);
        let thread = builder.spawn_scoped(scope, work).expect("the system grants the compiler's stack");
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
