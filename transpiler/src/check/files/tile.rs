//! The options by which `show table` writes its rows to files.

use super::options::WRITE;
use crate::check::{Argument, Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::syntax::ast::{Item, Show, TileLine};
use crate::types::{TableId, Type};

const OF_COLUMN: &[&str] = &["write", "date", "number", "quotes", "excelFormat"];

/// What a table does besides being shown.
pub(in crate::check) struct TileFiles {
    /// The name that the web page offers for it.
    pub download: Option<Expr>,
    /// Those of the operation `write_tile`, if there is a file to write.
    pub arguments: Option<Vec<Argument>>,
}

impl Checker<'_> {
    /// `types` are those of the items, as they are shown.
    pub(in crate::check) fn tile_files(&mut self, show: &Show, types: &[Type]) -> Checked<TileFiles> {
        let others = ["write", "slices", "editable"];
        let settings =
            show.settings.iter().filter(|setting| !others.iter().any(|name| setting.name.is(name)));
        let options =
            self.options(settings, &[WRITE, &["download", "freezeFirstColumn"]].concat(), "a table")?;
        let (mut paths, mut shapes) = (Vec::new(), super::formats::Shapes::default());
        for setting in show.settings.iter().filter(|setting| setting.name.is("write")) {
            let path = self.expr_in(&setting.value, TableId::SCALAR)?;
            let path = if path.ty == Type::Path { path.typed(Type::Text) } else { path };
            self.expect_type(&path, &Type::Text, Code::FileOption, "`write:` on a tile")?;
            shapes.0.extend(self.use_path(&path).0);
            paths.push(Argument::scalar(path));
        }
        let items = show
            .body
            .iter()
            .flatten()
            .filter_map(|line| if let TileLine::Item(item) = line { Some(item) } else { None });
        let (mut styles, mut written) = (Vec::new(), Vec::new());
        for (Item { value, settings, .. }, ty) in items.zip(types) {
            let own = self.options(settings, OF_COLUMN, "a column of a table")?;
            if !paths.is_empty() && own.get("write").is_none() {
                self.stored_kind(ty, &shapes, &self.text(value.span), value.span)?;
            }
            styles.push(own.style());
            written.push(own.value("write").unwrap_or(Argument::flag(true)));
        }
        let arguments = (!paths.is_empty()).then(|| {
            vec![
                Argument::List(paths),
                options.for_writing(Some(Argument::List(styles))),
                Argument::List(written),
            ]
        });
        Ok(TileFiles { download: options.get("download").cloned(), arguments })
    }
}
