//! What a random script has defined so far.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Type {
    Number,
    Boolean,
    Text,
    Date,
}

pub const SCALAR: usize = 0;

#[derive(Clone)]
pub struct Table {
    pub name: String,
    /// Every table that broadcasts into it, itself and `Scalar` included.
    pub upstream: Vec<usize>,
    /// Each as the script spells it.
    pub vectors: Vec<(String, Type)>,
    /// Few enough lines for a loop's body to go through.
    pub small: bool,
    /// Whether scripts can look a line up by a number.
    pub keyed: bool,
}

pub struct Writer {
    pub random: Rng,
    pub tables: Vec<Table>,
    pub text: String,
    pub depth: usize,
    /// Aggregations and lookups are left out, as in the bodies of loops.
    pub maps_only: bool,
    names: usize,
}

/// Names that mean something in Rust or in generated code.
const AWKWARD: &[&str] = &[
    "fn", "self", "type", "Vec", "main", "run", "chunk", "here", "i", "lane", "done", "end", "state",
    "groups", "crate", "super", "Ok", "finite", "faults", "prefetch", "outputs", "lanes", "gen", "dyn",
    "library", "step_1", "r",
];

impl Writer {
    pub fn new(seed: u64) -> Writer {
        let scalar =
            Table { name: String::new(), upstream: vec![SCALAR], vectors: vec![], small: true, keyed: false };
        let random = Rng::with_seed(seed);
        Writer {
            random,
            tables: vec![scalar],
            text: String::new(),
            depth: 0,
            maps_only: false,
            names: seed as usize % 7 * 4,
        }
    }

    pub fn line(&mut self, text: &str) {
        self.text += &format!("{}{text}\n", "  ".repeat(self.depth));
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    pub fn chance(&mut self, one_in: usize) -> bool {
        self.random.usize(..one_in) == 0
    }

    pub fn any_type(&mut self) -> Type {
        self.pick(&[Type::Number, Type::Number, Type::Number, Type::Boolean, Type::Text, Type::Date])
    }

    pub fn fresh(&mut self) -> String {
        self.names += 1;
        AWKWARD.get(self.names - 1).map_or_else(|| format!("V{}", self.names), ToString::to_string)
    }

    /// A new name in a table, which is not defined yet.
    pub fn target(&mut self, table: usize) -> String {
        let name = self.fresh();
        if table == SCALAR { name } else { format!("{}.{name}", self.tables[table].name) }
    }

    pub fn add_table(&mut self, name: &str, parents: &[usize], small: bool) -> usize {
        let mut upstream = vec![SCALAR, self.tables.len()];
        upstream.extend(parents.iter().flat_map(|&parent| self.tables[parent].upstream.clone()));
        self.tables.push(Table { name: name.into(), upstream, vectors: Vec::new(), small, keyed: false });
        self.tables.len() - 1
    }

    pub fn tables_where(&self, test: impl Fn(usize, &Table) -> bool) -> Vec<usize> {
        (1..self.tables.len()).filter(|&at| test(at, &self.tables[at])).collect()
    }

    pub fn any_table(&mut self) -> usize {
        self.random.usize(1..self.tables.len())
    }

    /// The table's own vectors of a type.
    pub fn vectors(&self, table: usize, ty: Type) -> Vec<String> {
        self.tables[table]
            .vectors
            .iter()
            .filter(|vector| vector.1 == ty)
            .map(|vector| vector.0.clone())
            .collect()
    }
}
