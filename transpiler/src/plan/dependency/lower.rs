//! Lowers definitions, and the script's events on watched variables.

use super::{Definition, Hop, Reach, Read, Table, Variable};
use crate::check::dependency::{self as checked, Event, Target};
use crate::check::{self, VariableId};
use crate::kernel::{Op, Slot};
use crate::plan::columns::{flatten, rebuild};
use crate::plan::lower::Lowering;
use crate::plan::{Argument, Expr, Input, ONE_LINE, SlotInfo, Step, Work, passes};
use crate::types::{TableId, Type};

/// The name under which `emit` writes the graph.
pub(super) const GRAPH: Argument = Argument::Variant("&GRAPH");

fn parts_of(ty: &Type) -> Vec<Type> {
    flatten(Expr::blank(ty.stored())).into_iter().map(|part| part.ty).collect()
}

pub(super) fn numbered(slots: impl IntoIterator<Item = Slot>) -> Argument {
    let pair = |slot: Slot| {
        Argument::Tuple(vec![Argument::Size(slot.0 as usize), Argument::Input(Input::Value(slot))])
    };
    Argument::list(slots.into_iter().map(pair))
}

impl Lowering<'_> {
    pub fn event(&mut self, event: &Event) {
        if self.plan.dependencies.tables.is_empty() {
            self.describe_variables();
        }
        let position = Argument::Size;
        match *event {
            Event::Define(number) => {
                self.define(&self.program.dependencies.definitions[number]);
                self.on_cells("define", vec![position(number)], &[]);
            }
            Event::Undefine(variable) => self.on_cells("undefine", vec![position(variable)], &[]),
            Event::Delete(variable) => self.on_cells("delete", vec![position(variable)], &[]),
            Event::Assign(ref targets) => {
                let targets = Argument::list(targets.iter().map(|target| self.assigned(target)));
                self.on_cells("assign", vec![targets], &[]);
            }
            Event::Read { variable, value, ticket, required } => {
                let outputs: Vec<VariableId> = [value].into_iter().chain(ticket).collect();
                self.on_cells("recall", vec![position(variable), Argument::flag(ticket.is_some())], &outputs);
                self.plan.steps.last_mut().into_iter().for_each(|step| step.required = required);
            }
            Event::Evaluated(variable, value) => {
                self.on_cells("evaluated", vec![position(variable)], &[value])
            }
            Event::Valid(variable, value) => self.on_cells("valid", vec![position(variable)], &[value]),
        }
    }

    fn describe_variables(&mut self) {
        let describe = |watched: &checked::Watched| Variable {
            name: watched.name.clone(),
            table: 0,
            parts: watched.ty.iter().flat_map(parts_of).collect(),
            labels: None,
            lasts: watched.lasts && watched.ty.is_some(),
        };
        self.plan.dependencies.variables = self.program.dependencies.variables.iter().map(describe).collect();
        self.graph_table(TableId::SCALAR);
    }

    /// A step that is never shared with another, as the cells change between them.
    fn on_cells(&mut self, name: &'static str, arguments: Vec<Argument>, outputs: &[VariableId]) {
        let slots = outputs.iter().flat_map(|&output| self.fresh_columns(output)).collect();
        self.step(Work::Call(name, [vec![GRAPH], arguments].concat()), Vec::new(), true);
        self.plan.steps.last_mut().expect("it was added above").outputs = slots;
    }

    /// Binds a variable to new slots, which the runtime fills.
    fn fresh_columns(&mut self, variable: VariableId) -> Vec<Slot> {
        let check::Variable { name, ty, table, .. } = self.variable(variable);
        let (first, lines) = (self.plan.slots.len() as u32, Some(self.count(*table)));
        self.plan.slots.extend(parts_of(ty).into_iter().map(|ty| SlotInfo { name: name.clone(), ty, lines }));
        let slots: Vec<Slot> = (first..self.plan.slots.len() as u32).map(Slot).collect();
        let template = rebuild(&ty.stored(), slots.iter().map(|&slot| self.read(slot)).collect());
        self.bind(variable, template, false);
        slots
    }

    pub(super) fn capture(&mut self, slots: impl IntoIterator<Item = Slot>) {
        let known = self.plan.dependencies.captured.len();
        for slot in slots {
            if slot != ONE_LINE && !self.plan.dependencies.captured.contains(&slot) {
                self.plan.dependencies.captured.push(slot);
            }
        }
        let new = self.plan.dependencies.captured[known..].to_vec();
        if !new.is_empty() {
            self.on_cells("capture", vec![numbered(new)], &[]);
        }
    }

    fn graph_table(&mut self, id: TableId) -> usize {
        let (name, lines, tables) = (self.table_name(id), self.count(id), &mut self.plan.dependencies.tables);
        tables.iter().position(|table| table.id == id).unwrap_or_else(|| {
            tables.push(Table { id, name, lines, live: None, keys: Vec::new() });
            tables.len() - 1
        })
    }

    /// Tells the graph a variable's table. Its first mention is at the top level, under no `if`.
    fn place_variable(&mut self, variable: usize) {
        let table = self.program.dependencies.variables[variable].table;
        self.plan.dependencies.variables[variable].table = self.graph_table(table);
        self.capture([self.count(table)]);
    }

    fn assigned(&mut self, target: &Target) -> Argument {
        let check::Variable { name, table, .. } = self.variable(target.value);
        self.place_variable(target.variable);
        self.name.clone_from(name);
        let parts = flatten(self.template(target.value));
        let parts: Vec<Slot> = parts.into_iter().map(|part| self.column(part, *table)).collect();
        let [variable, filters] = [target.variable, target.filters].map(Argument::Size);
        Argument::Tuple(vec![variable, self.lines(*table), filters, numbered(parts)])
    }

    fn link(&mut self, link: &check::Expr) -> (Slot, Expr) {
        self.name = format!("{} link", self.table_name(link.table));
        let template = self.value(link);
        let slot = self.column(template.clone(), link.table);
        self.capture([slot]);
        (slot, template)
    }

    fn reach(&mut self, reach: &checked::Reach) -> Reach {
        let checked::Reach::Paths(paths) = reach else { return None };
        let mut hop =
            |hop: &checked::Hop| (if hop.goes_up { Hop::Up } else { Hop::Down })(self.link(&hop.link).0);
        Some(paths.iter().map(|path| path.iter().map(&mut hop).collect()).collect())
    }

    /// Keeps what a model needs to find a line by its key, and to spell an enum.
    fn keep_names(&mut self, definition: &checked::Definition) {
        self.name = "key".into();
        for (table, keys) in &definition.keys {
            let parts = keys.iter().map(|key| match self.vector(key) {
                Argument::Input(Input::View { values, via }) => (values, via),
                _ => unreachable!("only a scalar is passed as data, and it has no key"),
            });
            let (keys, live): (Vec<_>, _) = (parts.collect(), self.masks[table.0 as usize]);
            self.capture(keys.iter().flat_map(|&(values, via)| [Some(values), via]).chain([live]).flatten());
            self.capture([self.count(*table)]);
            let position = self.graph_table(*table);
            let known = &mut self.plan.dependencies.tables[position];
            (known.keys, known.live) = (keys, live);
        }
        for (variable, labels) in &definition.labels {
            let mask = self.masks[labels.table.0 as usize].take();
            let template = self.value(labels);
            let slot = self.column(template, labels.table);
            self.masks[labels.table.0 as usize] = mask;
            self.plan.dependencies.variables[*variable].labels = Some(slot);
            self.capture([slot]);
        }
    }

    fn define(&mut self, definition: &checked::Definition) {
        let (table, variables) = (definition.result.table, definition.reads.iter().map(|read| read.variable));
        variables.chain([definition.variable]).for_each(|variable| self.place_variable(variable));
        self.keep_names(definition);
        let links = definition.links.iter().map(|link| self.link(link)).collect();
        let reaches: Vec<_> =
            definition.reads.iter().map(|read| Some(self.reach(read.reach.as_ref()?))).collect();
        let growth =
            definition.growth.iter().map(|(table, reach)| (self.count(*table), self.reach(reach))).collect();

        let first = Slot(self.plan.slots.len() as u32);
        let reads = definition.reads.iter().zip(reaches).map(|(read, reach)| Read {
            variable: read.variable,
            outputs: self.fresh_columns(read.value),
            ticket: read.ticket.map(|ticket| self.fresh_columns(ticket)[0]),
            reach,
            filters: read.filters,
        });
        let reads = reads.collect();
        let (steps, results) = self.steps_of(definition);
        self.capture(steps.iter().flat_map(Step::inputs).filter(|&slot| slot < first));
        self.plan.dependencies.definitions.push(Definition {
            variable: definition.variable,
            span: definition.span,
            text: definition.text.clone(),
            live: self.masks[table.0 as usize],
            filters: definition.filters,
            reads,
            steps,
            stages: Vec::new(),
            results,
            growth,
            links,
        });
    }

    /// The steps of a definition, and the slots of its result, which one map gives and none reads.
    fn steps_of(&mut self, definition: &checked::Definition) -> (Vec<Step>, Vec<Slot>) {
        let (steps, known) = (std::mem::take(&mut self.plan.steps), std::mem::take(&mut self.known));
        self.statements(&definition.statements);
        self.span = definition.span;
        self.name.clone_from(&self.plan.dependencies.variables[definition.variable].name);
        let value = self.value(&definition.result);
        let stored = self.store_always(value, self.domain(definition.result.table), true);
        let slot = |part: Expr| if let Op::Load(slot) = part.op { Some(slot) } else { None };
        let results = flatten(stored).into_iter().filter_map(slot).collect();
        passes::prune(&mut self.plan);
        self.known = known;
        (std::mem::replace(&mut self.plan.steps, steps), results)
    }
}
