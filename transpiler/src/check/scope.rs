//! What exists at a point of the script. A block saves the scope by cloning it, which is cheap.

use std::collections::BTreeMap;
use std::rc::Rc;

use envision_runtime::value::Text;

use super::modules::Module;
use super::{Argument, Checker, Expr, ExprKind, Output, StatementKind, Table, Variable, VariableId};
use crate::kernel::FunctionId;
use crate::source::Span;
use crate::types::{TableId, Type};

/// Every name is in lower case.
#[derive(Debug, Clone, Default)]
pub(super) struct Scope {
    pub tables: BTreeMap<String, TableId>,
    /// A dimension is known by its owner.
    pub dimensions: BTreeMap<String, TableId>,
    /// The tables of the model, those that have lost their name included.
    pub states: BTreeMap<TableId, Rc<TableState>>,
    pub functions: Rc<BTreeMap<String, Vec<FunctionId>>>,
    pub schemas: Rc<super::files::Schemas>,
    pub aliases: BTreeMap<String, Rc<Module>>,
    /// How many `span` blocks have ended.
    pub spans: usize,
}

/// What a table has at a point of the script.
#[derive(Debug, Clone, Default)]
pub(super) struct TableState {
    pub vectors: BTreeMap<String, Entry>,
    /// The owners of the other dimensions that it holds, each with the line that its lines designate.
    pub links: BTreeMap<TableId, VariableId>,
    /// How many of the enclosing filters affect it.
    pub filters: usize,
    /// The lines that those leave on.
    pub live: Option<Expr>,
    pub bound: Option<u64>,
    pub declared_small: bool,
    /// The `n` of `small n`.
    pub small_limit: Option<u64>,
}

#[derive(Debug, Clone)]
pub(super) enum Entry {
    Variable(VariableId),
    /// One that is `assignable` turns into a variable when it is assigned.
    Constant {
        name: String,
        value: Expr,
        span: Span,
        assignable: bool,
    },
}

/// What never changes about a table.
#[derive(Debug, Clone, Default)]
pub(super) struct TableInfo {
    pub span: Span,
    /// The values of its own dimension. `Scalar` and cross tables have none.
    pub key: Option<VariableId>,
    pub cross: Option<Cross>,
    /// The table that it groups.
    pub grouped: Option<TableId>,
    pub labels: Option<Labels>,
}

/// A cross table pairs the lines that were live when it was made.
#[derive(Debug, Clone)]
pub(super) struct Cross {
    pub factors: [TableId; 2],
    /// The position of each line of a factor among those.
    pub positions: [Expr; 2],
    /// A table of the right factor's lines among those.
    pub width: TableId,
}

#[derive(Debug, Clone)]
pub(super) enum Labels {
    Inline(Rc<[Text]>),
    /// A vector of a table that no filter reaches, with the same lines as the enum's.
    Computed(Expr),
}

impl Checker<'_> {
    pub(super) fn create_scalar(&mut self) {
        self.hidden_table("Scalar", Some(1));
        self.scope = self.empty_scope();
    }

    pub(super) fn empty_scope(&self) -> Scope {
        let mut scope = Scope::default();
        scope.tables.insert("scalar".into(), TableId::SCALAR);
        scope.states.insert(TableId::SCALAR, Rc::new(TableState { bound: Some(1), ..TableState::default() }));
        scope
    }

    /// A table that serves the compiler alone: no name, filter or broadcast reaches it.
    pub(super) fn hidden_table(&mut self, name: &str, bound: Option<u64>) -> TableId {
        self.program.tables.push(Table { name: name.to_owned(), bound, dictionary: false, small: true });
        self.tables.push(TableInfo { span: self.span, ..TableInfo::default() });
        TableId(self.tables.len() as u32 - 1)
    }

    /// A hidden table with no more lines than another.
    pub(super) fn hidden_subset(&mut self, of: TableId) -> TableId {
        self.hidden_table("", self.program.tables[of.0 as usize].bound)
    }

    /// A table of the model, which has no name until [`Self::name_table`].
    pub(super) fn new_table(&mut self, name: &str, bound: Option<u64>) -> TableId {
        let table = self.hidden_table(name, bound);
        self.scope.states.insert(table, Rc::new(TableState { bound, ..TableState::default() }));
        table
    }

    pub(super) fn info(&self, table: TableId) -> &TableInfo {
        &self.tables[table.0 as usize]
    }

    pub(super) fn info_mut(&mut self, table: TableId) -> &mut TableInfo {
        &mut self.tables[table.0 as usize]
    }

    pub(super) fn table_name(&self, table: TableId) -> String {
        self.program.tables[table.0 as usize].name.clone()
    }

    pub(super) fn state(&self, table: TableId) -> Rc<TableState> {
        self.scope.states.get(&table).cloned().unwrap_or_default()
    }

    pub(super) fn state_mut(&mut self, table: TableId) -> &mut TableState {
        Rc::make_mut(self.scope.states.entry(table).or_default())
    }

    pub(super) fn variable(&self, variable: VariableId) -> &Variable {
        &self.program.variables[variable.0 as usize]
    }

    pub(super) fn new_variable(&mut self, name: &str, ty: Type, table: TableId) -> VariableId {
        self.program.variables.push(Variable { name: name.to_owned(), ty, table, span: self.span });
        VariableId(self.program.variables.len() as u32 - 1)
    }

    pub(super) fn read(&self, variable: VariableId) -> Expr {
        let Variable { ty, table, .. } = self.variable(variable);
        Expr::new(ExprKind::Variable(variable), ty.clone(), *table, self.span)
    }

    /// Computes a value here and now, under the current filters.
    pub(super) fn define(&mut self, name: &str, value: Expr) -> VariableId {
        let required = self.asserts(&value);
        self.define_as(name, value, required)
    }

    pub(super) fn define_as(&mut self, name: &str, value: Expr, required: bool) -> VariableId {
        let variable = self.new_variable(name, value.ty.clone(), value.table);
        self.note_definition(variable, required);
        self.files.texts.extend((value.ty == Type::Text).then(|| (variable, value.clone())));
        self.push(StatementKind::Assign { variable, value, required });
        variable
    }

    /// The same value, computed here and now.
    pub(super) fn computed(&mut self, name: &str, value: Expr) -> Expr {
        let span = value.span;
        let variable = self.define(name, value);
        self.read(variable).at(span)
    }

    pub(super) fn set_vector(&mut self, table: TableId, variable: VariableId) {
        let key = self.variable(variable).name.to_ascii_lowercase();
        match self.state_mut(table).vectors.insert(key, Entry::Variable(variable)) {
            Some(Entry::Variable(earlier)) => self.lay_over(variable, Some(earlier)),
            _ => self.lay_over(variable, None),
        }
    }

    /// Calls an operation of the runtime. It gives `table`, if any, and then vectors.
    pub(super) fn operate<const N: usize>(
        &mut self,
        name: &'static str,
        arguments: Vec<Argument>,
        table: Option<TableId>,
        vectors: [(&str, Type, TableId); N],
    ) -> [Expr; N] {
        let variables = vectors.map(|(name, ty, table)| self.new_variable(name, ty, table));
        let outputs = table.map(Output::Table).into_iter().chain(variables.map(Output::Variable)).collect();
        self.push(StatementKind::Operation { name, arguments, outputs });
        variables.map(|variable| self.read(variable))
    }
}
