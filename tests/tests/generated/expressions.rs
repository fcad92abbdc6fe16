//! Random expressions. Numbers stay small and often tie, and a few operations may fail.

use crate::scope::Type::{self, Boolean, Date, Number, Text};
use crate::scope::{SCALAR, Writer};

const TEXTS: &[&str] =
    &[r#""""#, r#""a""#, r#""b""#, r#""*/ \"{}\" \\""#, r#""line\nbreak, and a long é text""#];

impl Writer {
    fn leaf(&mut self, table: usize, ty: Type) -> String {
        let upstream = self.tables[table].upstream.clone();
        let known: Vec<String> = upstream.into_iter().flat_map(|table| self.vectors(table, ty)).collect();
        match ty {
            _ if !known.is_empty() && !self.chance(5) => self.pick(&known),
            Number => self.pick(&["0", "1", "2", "3", "7", "0.1", "(-2)"]).into(),
            Boolean => self.pick(&["true", "false"]).into(),
            Text => self.pick(TEXTS).into(),
            Date => format!("date(2024, 2, {})", self.random.u8(26..30)),
        }
    }

    /// An expression that broadcasts into a table.
    pub fn expr(&mut self, table: usize, ty: Type, size: usize) -> String {
        if size == 0 {
            return self.leaf(table, ty);
        }
        let mut part = |ty| self.expr(table, ty, size / 2);
        let [a, b, c] = [ty, ty, Boolean].map(&mut part);
        let [x, y] = [Number, Number].map(part);
        let text = match (self.random.usize(..14), ty) {
            (0 | 1, _) => format!("if {c} then {a} else {b}"),
            (2 | 3, _) if !self.maps_only => self.aggregate(table, ty, size / 2),
            (4, _) if !self.maps_only => self.lookup(table, ty, &x).unwrap_or(a),
            (5 | 6, Number) => format!("{a} {} {b}", self.pick(&["+", "-"])),
            (7, Number) => format!("{a} * ({b} mod 4)"),
            (8, Number) => format!("{}({a}, {b})", self.pick(&["min", "max", "blend"])),
            (9, Number) => format!("{}({a})", self.pick(&["abs", "round", "floor", "-", "halvings"])),
            (10, Number) => format!("if {b} == 0 then {a} else {a} / {b}"),
            (11, Number) if self.chance(6) => format!("{a} / ({b} - 5)"),
            (12, Number) => format!("{} - date(2024, 1, 1)", self.expr(table, Date, size / 2)),
            (_, Number) => format!("{a} /. {b}"),
            (5 | 6, Boolean) => format!("{a} {} {b}", self.pick(&["and", "or", "!=", "or not"])),
            (7 | 8, Boolean) => {
                let compared = self.pick(&[Text, Date]);
                format!("{} <= {}", self.expr(table, compared, size / 2), self.expr(table, compared, 0))
            }
            (9, Boolean) if !self.maps_only => {
                let other = self.any_table();
                format!("{x} in {}", self.vector(other, Number, 1))
            }
            (_, Boolean) => format!("{x} {} {y}", self.pick(&["<", ">=", "==", "!="])),
            (5..8, Text) => format!("\"\\{{round({x}) mod 3}}\""),
            (8, Text) => format!("uppercase({a})"),
            (_, Text) => format!("substr(concat({a}, {b}), 0, 20)"),
            (5, Date) => format!("monday({a})"),
            (_, Date) => format!("{a} + round({x}) mod 5"),
        };
        format!("({text})")
    }

    /// An expression in this very table.
    pub fn vector(&mut self, table: usize, ty: Type, size: usize) -> String {
        let (value, name) = (self.expr(table, ty, size), &self.tables[table].name);
        if table == SCALAR { value } else { format!("({value} into {name})") }
    }

    fn lookup(&mut self, table: usize, ty: Type, key: &str) -> Option<String> {
        let keyed = self.tables_where(|_, table| table.keyed);
        let found: Vec<String> = keyed.into_iter().flat_map(|table| self.vectors(table, ty)).collect();
        (!found.is_empty()).then(|| format!("{}[{key}] default {}", self.pick(&found), self.leaf(table, ty)))
    }

    /// A call on the lines of `source`, and whether it needs an order and can scan.
    pub fn call(&mut self, source: usize, ty: Type, size: usize) -> (String, bool, bool) {
        let (value, number, flag) =
            (self.vector(source, ty, size), self.vector(source, Number, 1), self.vector(source, Boolean, 1));
        match (self.random.usize(..10), ty) {
            (0, _) => (format!("{}({value})", self.pick(&["first", "last"])), true, true),
            (1, _) => (format!("{}({number}, {value})", self.pick(&["argmin", "argmax"])), false, true),
            (2, _) => (format!("{}({value})", self.pick(&["median", "mode"])), false, false),
            (3..6, Number) => (format!("{}({value})", self.pick(&["sum", "avg", "stdev"])), false, true),
            (6, Number) => (format!("count({flag})"), false, true),
            (7, Number) => (format!("distinct({value})"), false, false),
            (8, Number) => (format!("level({value}; {})", self.leaf(SCALAR, Number)), true, true),
            (3..8, Boolean) => (format!("{}({value})", self.pick(&["any", "all"])), false, true),
            _ => (format!("{}({value})", self.pick(&["min", "max"])), false, true),
        }
    }

    pub fn order(&mut self, table: usize) -> String {
        let ty = self.any_type();
        match self.random.usize(..4) {
            0 => "auto".into(),
            1 => format!("[{} desc, {}]", self.vector(table, ty, 1), self.vector(table, Number, 0)),
            _ => self.vector(table, ty, 1),
        }
    }

    fn aggregate(&mut self, table: usize, ty: Type, size: usize) -> String {
        let (source, key) =
            (if table != SCALAR && self.chance(3) { table } else { self.any_table() }, self.any_type());
        let (mut call, ordered, scans) = self.call(source, ty, size);
        if self.chance(3) {
            call += &format!(" when {}", self.vector(source, Boolean, 1));
        }
        if self.chance(3) {
            call += &format!(" default {}", self.leaf(SCALAR, ty));
        }
        let by = format!("by {}", self.vector(source, key, 1));
        if source == table && scans && self.chance(2) {
            return format!("{call} {} scan {}", if self.chance(3) { "" } else { &by }, self.order(source));
        }
        if ordered {
            call += &format!(" sort {}", self.order(source));
        }
        match table {
            _ if source == table => format!("{call} {by}"),
            SCALAR => format!("{call} into Scalar"),
            _ if self.tables[source].upstream.contains(&table) => {
                format!("{call} into {}", self.tables[table].name)
            }
            _ => format!("{call} {by} at {}", self.vector(table, key, 1)),
        }
    }
}
