//! The end of the script, when a definition can wait no longer for the types of what it reads.

use std::rc::Rc;

use super::definition::{Draft, Progress, Used};
use crate::check::Checker;
use crate::diagnostic::{Code, Diagnostic, Severity};

impl Checker<'_> {
    /// The fault of a definition that never had the types of all that it reads.
    fn still_waiting(&self, draft: &Draft) -> Option<Diagnostic> {
        let (target, untyped) = (self.text(draft.target.span), self.untyped(draft).collect::<Vec<_>>());
        let is_defined =
            |used: &Used| self.dependencies.drafts.iter().any(|other| other.variable == used.variable);
        if !matches!(draft.progress, Progress::Waiting(_)) {
            return None;
        }
        let Some(Used { path, .. }) = untyped.iter().find(|used| !is_defined(used)) else {
            return Some(diagnostic!(
                UntypedCycle, draft.target.span,
                "the type of `{target}` cannot be inferred",
                note: "it waits for a cycle of definitions, none of which is assigned",
                help: "write a type on the cycle, as in `def dependency {target} : number = ..`",
            ));
        };
        let name = self.text(path.span);
        Some(diagnostic!(
            MissingSource, path.span,
            "`{target}` reads `{name}`, which the script never defines",
            help: "assign `{name}` at the top level of the script, before `{target}` is first read",
        ))
    }

    pub(in crate::check) fn finish_dependencies(&mut self) {
        let drafts = &self.dependencies.drafts;
        let is_new = |draft: &&Draft| !self.untyped(draft).any(|used| self.poisoned.contains(&used.key.1));
        let (mut faults, cycles): (Vec<_>, Vec<_>) = drafts
            .iter()
            .filter(is_new)
            .filter_map(|draft| self.still_waiting(draft))
            .partition(|fault| fault.code == Code::MissingSource);
        let is_clean =
            faults.is_empty() && self.diagnostics.iter().all(|found| found.severity() == Severity::Warning);
        // A refused statement may be why the others have no type.
        if is_clean {
            let unexplained = drafts.iter().filter_map(|draft| self.still_waiting(draft));
            let early = self.dependencies.early_reads.iter().map(|&span| {
                let name = self.text(span);
                diagnostic!(
                    UntypedCycle, span,
                    "the type of `{name}` is not known yet",
                    help: "write it, as in `def dependency {name} : number = ..`, \
                           or assign its sources above",
                )
            });
            faults.extend(cycles.into_iter().chain(unexplained).chain(early).take(1));
        }
        for fault in faults {
            let is_later = |known: &Diagnostic| {
                known.span.file == fault.span.file && known.span.start > fault.span.start
            };
            self.diagnostics
                .insert(self.diagnostics.iter().take_while(|known| !is_later(known)).count(), fault);
        }
        for draft in std::mem::take(&mut self.dependencies.drafts) {
            if let Progress::Checked(definition) = draft.progress {
                self.program.dependencies.definitions.push(Rc::unwrap_or_clone(definition));
            }
        }
        for cell in self.dependencies.cells.values() {
            self.program.dependencies.variables[cell.number].definition = cell.definition;
        }
    }
}
