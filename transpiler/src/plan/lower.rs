//! The state of lowering, and the lowering of statements.

use std::collections::{HashMap, HashSet};

use super::{Argument, Expr, Function, Input, ONE_LINE, Plan, SlotInfo, Step, Work};
use crate::check::{self, Output, Program, Statement, StatementKind, VariableId};
use crate::kernel::{Local, LocalId, Op, ProcessState, Slot};
use crate::source::Span;
use crate::types::{TableId, Type};

/// Up to this many lines in every table, even a self-join is quick without optimisation.
const TINY: u64 = 1000;
const LARGE: u64 = 1_000_000;

pub(super) struct Lowering<'a> {
    pub program: &'a Program,
    pub plan: Plan,
    /// How each variable is read on the line `Here`, and whether that changes within a loop.
    bindings: Vec<Option<(Expr, bool)>>,
    pub counts: Vec<Slot>,
    pub masks: Vec<Option<Slot>>,
    pub dictionaries: HashSet<Slot>,
    guard: Option<Slot>,
    /// The position of each step that does some work under some guard, so that it is done once.
    pub known: HashMap<(Work, Option<Slot>), usize>,
    /// For each enclosing loop body, its statements so far.
    pub bodies: Vec<Vec<Expr>>,
    /// The expression being lowered may not be needed, so its failure must wait until it is.
    pub lazy: bool,
    pub span: Span,
    /// What the next columns are called.
    pub name: String,
}

pub(super) fn lower(program: &Program) -> Plan {
    let store = |local: &Local| Local { ty: local.ty.stored(), ..local.clone() };
    let mut lowering = Lowering {
        program,
        plan: Plan {
            steps: Vec::new(),
            slots: vec![SlotInfo { name: "Scalar".into(), ty: Type::LINE, lines: Some(ONE_LINE) }],
            locals: program.locals.iter().map(store).collect(),
            functions: Vec::new(),
            form: program.form.clone(),
            features: program.features.clone(),
            dependencies: Default::default(),
            tiny: program.tables.iter().all(|table| table.bound.is_some_and(|bound| bound <= TINY)),
            small: HashSet::from([ONE_LINE]),
            large: HashSet::new(),
            surely_large: HashSet::new(),
        },
        bindings: vec![None; program.variables.len()],
        counts: vec![ONE_LINE; program.tables.len()],
        masks: vec![None; program.tables.len()],
        dictionaries: HashSet::new(),
        guard: None,
        known: HashMap::new(),
        bodies: Vec::new(),
        lazy: false,
        span: Span::default(),
        name: String::new(),
    };
    lowering.plan.functions = program.functions.iter().map(|function| lowering.function(function)).collect();
    lowering.statements(&program.statements);
    lowering.plan_growth();
    lowering.plan
}

impl<'a> Lowering<'a> {
    fn function(&mut self, function: &check::Function) -> Function {
        let state = function.state.as_ref().map(|state| ProcessState {
            group_parameters: state.group_parameters.clone(),
            fields: state.fields.clone(),
            start: self.value(&state.start),
        });
        let check::Function { name, span, parameters, repeats, .. } = function.clone();
        let (result, body) = (function.result.stored(), self.value(&function.body));
        Function { name, span, parameters, result, body, state, repeats }
    }

    pub fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.span = statement.span;
            match &statement.kind {
                StatementKind::Assign { variable, value, required } => {
                    self.assign(*variable, value, *required)
                }
                StatementKind::Restrict(condition) => self.restrict(condition),
                StatementKind::Block(body) => self.block(body),
                StatementKind::If { condition, branches, merges } => self.branch(condition, branches, merges),
                StatementKind::Operation { name, arguments, outputs } => {
                    // Its arguments are fixed, so in a loop it runs once, before.
                    self.outside_loops(|this| this.operation(name, arguments, outputs));
                }
                StatementKind::Iterate(iteration) => self.iterate(iteration),
                StatementKind::Dependency(event) => self.outside_loops(|this| this.event(event)),
                StatementKind::Simulate(simulation) => self.simulate(simulation),
            }
        }
    }

    fn block(&mut self, body: &[Statement]) {
        let masks = self.masks.clone();
        self.statements(body);
        self.masks = masks;
    }

    fn assign(&mut self, variable: VariableId, value: &check::Expr, required: bool) {
        self.name.clone_from(&self.variable(variable).name);
        let varies = !self.bodies.is_empty() && (required || self.varies(value));
        let template = if varies {
            let lowered = self.value(value);
            self.hold(lowered, value.table)
        } else if required {
            let lowered = self.value(value);
            self.store_always(lowered, self.domain(value.table), true)
        } else {
            self.share(value)
        };
        self.bind(variable, template, varies);
    }

    fn restrict(&mut self, condition: &check::Expr) {
        let table = condition.table;
        self.name = format!("{} live", self.table_name(table));
        let mut holds = self.value(condition);
        if let Some(live) = self.live(table) {
            holds = Expr::new(Op::And, [live, holds], Type::Boolean);
        }
        self.masks[table.0 as usize] = Some(self.mask(holds, table));
    }

    fn branch(
        &mut self,
        condition: &check::Expr,
        branches: &[Vec<Statement>; 2],
        merges: &[(VariableId, [VariableId; 2])],
    ) {
        let (outer, span) = (self.guard, self.span);
        self.name = "condition".into();
        // Each guard is a step of its own, which an outer guard that is false leaves false too.
        let value = self.value(condition);
        let taken = self.computed_column(value, self.domain(TableId::SCALAR));
        let not_taken = Expr::new(Op::Not, [Expr::load(taken, Expr::line(0), Type::Boolean)], Type::Boolean);
        let guards = [taken, self.computed_column(not_taken, self.domain(TableId::SCALAR))];

        let [then, otherwise] = [0, 1].map(|side| {
            self.guard = Some(guards[side]);
            self.block(&branches[side]);
            self.span = span;
            merges.iter().map(|(_, sources)| self.columns_of(sources[side])).collect::<Vec<_>>()
        });
        self.guard = outer;
        for (&(variable, _), (then, otherwise)) in merges.iter().zip(then.into_iter().zip(otherwise)) {
            let lines = self.count(self.variable(variable).table);
            let chosen = then.into_iter().zip(otherwise).map(|(then, otherwise)| {
                let inputs = [Input::Scalar(taken), Input::Value(then), Input::Value(otherwise)];
                let output = self.slot_info(self.plan.slot(then).ty.clone(), Some(lines));
                let slot = self.call("choose", inputs.map(Argument::Input).into(), vec![output])[0];
                self.read(slot)
            });
            let parts = chosen.collect();
            let template = super::columns::rebuild(&self.variable(variable).ty.stored(), parts);
            self.bind(variable, template, false);
        }
    }

    fn columns_of(&mut self, variable: VariableId) -> Vec<Slot> {
        let table = self.variable(variable).table;
        self.name.clone_from(&self.variable(variable).name);
        let parts = super::columns::flatten(self.template(variable));
        parts.into_iter().map(|part| self.column(part, table)).collect()
    }

    fn operation(&mut self, name: &'static str, arguments: &[check::Argument], outputs: &[Output]) {
        self.name = name.into();
        let arguments =
            arguments.iter().map(|argument| argument.map(&mut |input| self.input(input))).collect();
        let describe = |output: &Output| match *output {
            Output::Table(table) => SlotInfo {
                name: format!("{} lines", self.table_name(table)),
                ty: Type::LINE,
                lines: Some(ONE_LINE),
            },
            Output::Variable(variable) => {
                let variable = self.variable(variable);
                SlotInfo { name: variable.name.clone(), ty: variable.ty.stored(), lines: None }
            }
        };
        let slots = self.call(name, arguments, outputs.iter().map(describe).collect());
        for (output, slot) in outputs.iter().zip(slots) {
            match *output {
                Output::Table(table) => {
                    self.counts[table.0 as usize] = slot;
                    let bound = self.program.tables[table.0 as usize].bound;
                    self.plan.small.extend(bound.is_some_and(|bound| bound <= TINY).then_some(slot));
                    let large = bound.is_some_and(|bound| bound >= LARGE).then_some(slot);
                    self.plan.large.extend(large);
                    self.plan.surely_large.extend(large.filter(|_| name == "scalar_range"));
                    self.dictionaries
                        .extend(self.program.tables[table.0 as usize].dictionary.then_some(slot));
                }
                Output::Variable(variable) => {
                    self.plan.slots[slot.0 as usize].lines = Some(self.count(self.variable(variable).table));
                    self.bind(variable, self.read(slot), false);
                }
            }
        }
    }

    pub fn call(
        &mut self,
        name: &'static str,
        arguments: Vec<Argument>,
        outputs: Vec<SlotInfo>,
    ) -> Vec<Slot> {
        let for_effect = outputs.is_empty();
        self.step(Work::Call(name, arguments), outputs, for_effect)
    }

    /// Adds a step, unless an earlier one does the same work, and gives its outputs.
    pub fn step(&mut self, work: Work, outputs: Vec<SlotInfo>, required: bool) -> Vec<Slot> {
        let mut key = (work, None);
        for guard in [None, self.guard] {
            key.1 = guard;
            if let Some(&earlier) = self.known.get(&key).filter(|_| !required) {
                return self.plan.steps[earlier].outputs.clone();
            }
        }
        let first = self.plan.slots.len() as u32;
        self.plan.slots.extend(outputs);
        let outputs: Vec<Slot> = (first..self.plan.slots.len() as u32).map(Slot).collect();
        self.plan.steps.push(Step {
            work: key.0.clone(),
            outputs: outputs.clone(),
            guard: self.guard,
            required,
            frees: Vec::new(),
            lanes: None,
            spans: vec![self.span],
        });
        self.known.insert(key, self.plan.steps.len() - 1);
        outputs
    }

    pub fn outside_loops<R>(&mut self, lower: impl FnOnce(&mut Self) -> R) -> R {
        // A loop may run no iteration, so what is taken out of it is lazy.
        let (lazy, bodies) = (self.lazy || !self.bodies.is_empty(), std::mem::take(&mut self.bodies));
        let result = self.lazily(lazy, lower);
        self.bodies = bodies;
        result
    }

    pub fn lazily<R>(&mut self, lazy: bool, lower: impl FnOnce(&mut Self) -> R) -> R {
        let was_lazy = self.lazy;
        self.lazy |= lazy;
        let result = lower(self);
        self.lazy = was_lazy;
        result
    }

    pub fn variable(&self, variable: VariableId) -> &'a check::Variable {
        &self.program.variables[variable.0 as usize]
    }

    pub fn bind(&mut self, variable: VariableId, template: Expr, varies: bool) {
        self.bindings[variable.0 as usize] = Some((template, varies));
    }

    pub fn template(&self, variable: VariableId) -> Expr {
        self.bindings[variable.0 as usize].clone().expect("a variable is assigned before it is read").0
    }

    /// Whether an expression may change from one iteration of an enclosing loop to the next.
    pub fn varies(&self, expr: &check::Expr) -> bool {
        expr.depends_on(&|variable| matches!(self.bindings[variable.0 as usize], Some((_, true))))
    }

    pub fn count(&self, table: TableId) -> Slot {
        self.counts[table.0 as usize]
    }

    pub fn live(&self, table: TableId) -> Option<Expr> {
        self.masks[table.0 as usize].map(|mask| Expr::load(mask, Expr::here(), Type::Boolean))
    }

    pub fn table_name(&self, table: TableId) -> String {
        if table == TableId::SCALAR {
            String::new()
        } else {
            self.program.tables[table.0 as usize].name.clone()
        }
    }

    pub fn slot_info(&self, ty: Type, lines: Option<Slot>) -> SlotInfo {
        SlotInfo { name: self.name.clone(), ty, lines }
    }

    pub fn local(&mut self, name: &str, ty: Type) -> (LocalId, Expr) {
        self.plan.locals.push(Local { name: name.to_owned(), ty: ty.clone(), process: None });
        let local = LocalId(self.plan.locals.len() as u32 - 1);
        (local, Expr::new(Op::Local(local), [], ty))
    }
}
