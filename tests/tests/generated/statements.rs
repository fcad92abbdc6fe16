//! Random scripts: a few related tables, some of them empty, then statements of every kind.

use crate::scope::Type::{self, Boolean, Number};
use crate::scope::{SCALAR, Writer};

const FUNCTIONS: &str = "\
def pure blend(a : number, b : number) with
  if a > b
    return a - b
  return (a + b) / 2

def pure halvings(x : number) with
  count = for initial
    left = abs(x)
    steps = 0
  while left > 1 repeat
    left = old left / 2
    steps = old steps + 1
  returns value of steps
  return count

def process level(move : number; start : number) with
  keep stock = start
  keep process peak = max(number)
  stock = max(0, stock + move) mod 50
  return peak(stock) - stock
";

pub fn script(seed: u64) -> String {
    let mut writer = Writer::new(seed);
    writer.text += FUNCTIONS;
    writer.first_tables();
    writer.statements(7);
    for table in 0..writer.tables.len() {
        writer.show(table);
    }
    writer.text
}

impl Writer {
    fn first_tables(&mut self) {
        let (sites, packs) = (self.pick(&[0, 1, 5, 5, 9]), self.pick(&[0, 1, 4, 4, 7]));
        self.line(&format!(
            "table Numbers = extend.range({sites})\ntable Sites[site] = by Numbers.N\nSites.Id = site"
        ));
        let sites = self.add_table("Sites", &[], true);
        self.tables[sites].keyed = true;
        self.tables[sites].vectors.push(("Sites.Id".into(), Number));

        // A size that the compiler cannot know, and a bound that lets it use every pass.
        let (each, bound) = (self.pick(&[1, 3, 40, 40, 40, 3000]), self.pick(&["", "max 1m"]));
        self.line(&format!("table Moves {bound} = extend.range({each} * (site mod 4 + site mod 5))"));
        self.line(&format!("table Packs = extend.range({packs})"));
        for (name, parents, small) in [("Moves", &[sites][..], false), ("Packs", &[], true)] {
            let table = self.add_table(name, parents, small);
            self.line(&format!("{name}.Qty = ({name}.N * 37) mod 11 - 2"));
            self.tables[table].vectors.push((format!("{name}.Qty"), Number));
        }
    }

    fn statements(&mut self, count: usize) {
        for _ in 0..count {
            let (table, ty) = (if self.chance(6) { SCALAR } else { self.any_table() }, self.any_type());
            match self.random.usize(..12) {
                0 | 1 if self.depth < 2 => self.filter(),
                2 if self.depth == 0 => self.new_table(),
                3 if self.depth < 2 => self.branch(),
                4 | 5 => self.iteration(),
                6 => self.for_initial(table),
                7..9 => self.reassign(table, ty),
                _ => self.define(table, ty, 4),
            }
        }
    }

    fn define(&mut self, table: usize, ty: Type, size: usize) {
        let (value, target) = (self.expr(table, ty, size), self.target(table));
        self.line(&format!("{target} = {value}"));
        self.tables[table].vectors.push((target, ty));
    }

    fn reassign(&mut self, table: usize, ty: Type) {
        if let Some(target) = self.vectors(table, ty).pop() {
            let value = self.expr(table, ty, 2);
            self.line(&format!("{target} = {value}"));
        }
    }

    fn show(&mut self, table: usize) {
        let vectors: Vec<String> = self.tables[table].vectors.iter().map(|vector| vector.0.clone()).collect();
        if !vectors.is_empty() {
            let kind = if table == SCALAR { "summary" } else { "table" };
            self.line(&format!("show {kind} \"*/ {{\\\"\" with {}", vectors.join(", ")));
        }
    }

    /// Writes a block, and forgets what it defines.
    fn block(&mut self, header: &str, body: impl FnOnce(&mut Self)) {
        let tables = self.tables.clone();
        self.line(header);
        self.depth += 1;
        body(self);
        self.depth -= 1;
        self.tables = tables;
    }

    fn some_work(&mut self) {
        let table = self.any_table();
        self.define(table, Number, 2);
        self.statements(2);
        self.show(table);
    }

    fn filter(&mut self) {
        let table = self.any_table();
        let condition = self.vector(table, Boolean, 2);
        self.block(&format!("where {condition}"), Self::some_work);
    }

    fn branch(&mut self) {
        let condition = self.expr(SCALAR, Boolean, 2);
        self.block(&format!("if {condition}"), Self::some_work);
        self.block("else", Self::some_work);
    }

    fn new_table(&mut self) {
        let (source, name) = (self.any_table(), format!("T{}", self.tables.len()));
        let (from, small) = (self.tables[source].name.clone(), self.tables[source].small);
        let definition = match self.random.usize(..3) {
            0 => format!("where {}", self.vector(source, Boolean, 2)),
            1 => format!("extend.range(abs(round({})) mod 3)", self.vector(source, Number, 1)),
            _ => format!("with\n  [| {} as X |]\n  [| 1 |]", self.vector(source, Number, 2)),
        };
        let parents = if definition.starts_with("with") { vec![] } else { vec![source] };
        let is_cross = from == "Sites" && !self.text.contains("cross(");
        self.line(&format!("table {name} = {}", if is_cross { "cross(Sites, Packs)" } else { &definition }));
        let table = self.add_table(&name, if is_cross { &[1, 3] } else { &parents }, small && !is_cross);
        self.define(table, Number, 2);
    }

    fn for_initial(&mut self, table: usize) {
        self.maps_only = true;
        let (start, step, target) =
            (self.vector(table, Number, 1), self.expr(table, Number, 1), self.target(table));
        self.maps_only = false;
        let result =
            self.pick(&["value of x", "sum of x when n != 1", "greatest of x", "sum of 1 / (x - 9)"]);
        self.block(&format!("{target} = for initial"), |this| {
            this.line(&format!("x = {start}"));
            this.line("n = 0");
        });
        self.block("while n < 6 and x < 12 repeat", |this| {
            this.line(&format!("x = old x + {step}"));
            this.line("n = old n + 1");
        });
        self.line(&format!("returns {result}"));
        self.tables[table].vectors.push((target, Number));
    }

    /// A `for` or an `each`, whose body goes through `Packs`.
    fn iteration(&mut self) {
        const PACKS: usize = 3;
        let candidates = self.tables_where(|_, table| !table.upstream.contains(&PACKS));
        let (table, ty) = (self.pick(&candidates), self.any_type());
        let (kept, current, target) = (self.fresh(), self.fresh(), self.target(table));
        let (is_each, scans) = (self.chance(2), self.chance(3));
        self.line(&format!("{kept} = 1"));
        self.tables[SCALAR].vectors.push((kept.clone(), Number));

        self.maps_only = true;
        let over = match is_each {
            true => format!("each {}", self.tables[table].name),
            false => format!("for {current} in {}", self.vector(table, Number, 1)),
        };
        let order = if scans { format!(" scan {}", self.order(table)) } else { String::new() };
        self.block(&format!("{target} = {over}{order}"), |this| {
            if scans {
                this.line(&format!("keep {kept}"));
            }
            if is_each {
                let value = this.expr(table, Number, 2);
                this.line(&format!("{current} = {value}"));
            }
            this.tables[SCALAR].vectors.push((current.clone(), Number));
            let (fixed, order) = (this.tables[PACKS].vectors[0].0.clone(), this.pick(&["", " desc"]));
            this.define(PACKS, Number, 2);
            let (call, ordered, _) = this.call(PACKS, ty, 2);
            let sort = if ordered { format!("sort [{fixed}{order}]") } else { String::new() };
            let result = this.fresh();
            this.line(&format!("{result} = {call} when ({fixed} <= {current}) {sort}"));
            this.tables[SCALAR].vectors.push((result.clone(), ty));
            if scans {
                let next = this.expr(SCALAR, Number, 2);
                this.line(&format!("{kept} = {next} mod 17"));
            }
            this.line(&format!("return {result}"));
        });
        self.maps_only = false;
        self.tables[table].vectors.push((target, ty));
    }
}
