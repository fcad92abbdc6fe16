//! The stages before `build`, in order. The command line and the macros both come through here.

use std::time::{Duration, Instant};

use crate::check::Host;
use crate::diagnostic::{Diagnostic, Severity};
use crate::emit::{self, Generated};
use crate::source::{Loader, Sources};
use crate::{check, plan, syntax};

/// The stages recurse over the script's nesting, which the parser bounds to fit in this.
const STACK_BYTES: usize = 256 << 20;

/// How long each stage took.
pub type Timings = Vec<(&'static str, Duration)>;

/// All that is known of a script once it is checked.
#[derive(Debug)]
pub struct Analysis {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if the script has errors.
    pub program: Option<check::Program>,
    pub timings: Timings,
}

/// Parses and checks a script. `name` is what messages call it.
pub fn analyze(name: &str, text: &str, loader: &dyn Loader) -> Analysis {
    analyze_for(Host::CommandLine, name, text, loader)
}

/// The same for a script that something else may run.
pub fn analyze_for(host: Host, name: &str, text: &str, loader: &dyn Loader) -> Analysis {
    let mut sources = Sources::default();
    let file = sources.add(name, text);
    let mut timings = Vec::new();
    let (program, diagnostics) = match timed(&mut timings, "syntax", || syntax::parse(&sources, file)) {
        Ok(script) => {
            timed(&mut timings, "check", || check::check(host, &mut sources, file, &script, loader))
        }
        Err(errors) => (None, errors),
    };
    Analysis { sources, diagnostics, program, timings }
}

impl Analysis {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error)
    }

    /// The script as Rust to compile, unless it has errors.
    pub fn generate(&self) -> Option<Generated> {
        self.program.as_ref().map(|program| emit::emit_split(&plan::plan(program), &self.sources))
    }

    /// The script as one crate to read, unless it has errors.
    pub fn generate_crate(&self) -> Option<Generated> {
        self.program.as_ref().map(|program| emit::emit(&plan::plan(program), &self.sources))
    }

    /// The plan in readable form, unless the script has errors.
    pub fn plan_text(&self) -> Option<String> {
        self.program.as_ref().map(|program| plan::plan(program).to_string())
    }
}

/// Does some work and notes how long it took.
pub fn timed<T>(timings: &mut Timings, stage: &'static str, work: impl FnOnce() -> T) -> T {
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
