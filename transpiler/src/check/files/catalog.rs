//! The table `Files`, which is upstream of every table that is read.

use crate::check::{Argument, Checker, Expr};
use crate::syntax::ast::Name;
use crate::types::{TableId, Type};

/// In the order in which the runtime gives them.
const VECTORS: [(&str, Type); 14] = [
    ("Path", Type::Text),
    ("Alias", Type::Text),
    ("Bytes", Type::Number),
    ("Hash", Type::Text),
    ("ModifiedDate", Type::Date),
    ("ModifiedHour", Type::Number),
    ("ModifiedMinute", Type::Number),
    ("Age", Type::Number),
    ("Success", Type::Boolean),
    ("RawLines", Type::Number),
    ("BadLines", Type::Number),
    ("BadNumbers", Type::Number),
    ("BadDates", Type::Number),
    ("MissingValues", Type::Number),
];

/// The position of `Hash` among the results, which start with the table.
const HASH: usize = 4;

impl Checker<'_> {
    pub(super) fn declare_catalog(&mut self) {
        let table = self.new_table("Files", None);
        self.program.tables[table.0 as usize].bound = self.files.reads.is_empty().then_some(0);
        let aliases = Argument::list(self.files.reads.iter().map(|(_, alias)| Argument::text(&alias.text)));
        let vectors = VECTORS.map(|(name, ty)| (name, ty, table));
        let values = self.operate("files_table", vec![aliases, Argument::Wanted(HASH)], Some(table), vectors);
        for ((name, _), values) in VECTORS.iter().zip(values) {
            self.add_vector(name, values);
        }
        self.info_mut(table).key = Some(self.define("file", Expr::line(table, self.span)));
        self.scope.tables.insert("files".into(), table);
        self.files.catalog = Some(table);
    }

    /// `Files`, if the name is that of its dimension. Unlike other dimensions, it hides no variable.
    pub(in crate::check) fn catalog_dimension(&self, name: &Name) -> Option<TableId> {
        self.scope.tables.get("files").copied().filter(|_| name.is("file"))
    }

    pub(super) fn link_to_catalog(&mut self, table: TableId, name: &Name) {
        let catalog = self.files.catalog.expect("it is declared before any read");
        let reads = self.files.reads.iter().enumerate().filter(|(_, (_, target))| target.is(&name.text));
        let reads = Argument::list(reads.map(|(number, _)| Argument::Size(number)));
        self.postpone(|this| {
            let [line] =
                this.operate("file_lines", vec![reads], None, [("file", Type::Ordinal(catalog), table)]);
            this.attach(catalog, line);
        });
    }
}
