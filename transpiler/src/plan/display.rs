//! The plan as text, one step a line, for `envision emit --stage plan`.

use std::fmt::{self, Display, Formatter};

use super::{Kernel, Plan, Step, Work};
use crate::kernel::{Process, Slot};

impl Plan {
    fn names(&self, slots: impl IntoIterator<Item = Slot>) -> String {
        let mut slots: Vec<Slot> = slots.into_iter().collect();
        slots.sort_unstable();
        slots.dedup();
        let name = |slot: &Slot| format!("{}#{}", self.slot(*slot).name.trim().replace(' ', "_"), slot.0);
        slots.iter().map(name).collect::<Vec<_>>().join(", ")
    }

    fn work(&self, step: &Step) -> String {
        let table =
            |kernel: &Kernel| if kernel.table.is_empty() { "Scalar".into() } else { kernel.table.clone() };
        match &step.work {
            Work::Map(kernel, _) => format!("map over {}", table(kernel)),
            Work::Fold { kernel, process: Process::Builtin(aggregator, _), .. } => {
                format!("fold {} over {}", aggregator.name, table(kernel))
            }
            Work::Fold { kernel, .. } => format!("fold over {}", table(kernel)),
            Work::Call(name, _) => (*name).to_owned(),
        }
    }
}

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_steps(f, &self.steps)?;
        for definition in &self.dependencies.definitions {
            writeln!(f, "dependency {}", self.dependencies.variables[definition.variable].name)?;
            self.write_steps(f, &definition.steps)?;
        }
        Ok(())
    }
}

impl Plan {
    fn write_steps(&self, f: &mut Formatter<'_>, steps: &[Step]) -> fmt::Result {
        for (number, step) in steps.iter().enumerate() {
            write!(f, "{:>3}. {} ({})", number + 1, self.work(step), self.names(step.inputs()))?;
            if !step.outputs.is_empty() {
                write!(f, " -> {}", self.names(step.outputs.iter().copied()))?;
            }
            if step.lanes.is_some() {
                write!(f, " in lanes")?;
            }
            if let Some(guard) = step.guard {
                write!(f, " if {}", self.names([guard]))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
