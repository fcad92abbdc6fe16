//! Windows in a sliced tile: the slice is one more key of the groups, on both the source and the result.

use super::Parts;
use super::over::{Layout, Side};
use crate::check::{Checked, Checker, Expr};

impl Checker<'_> {
    /// The same windows within each slice, if they vary by slice. `parts` follow their source.
    pub(super) fn layout_by_slice(&mut self, mut layout: Layout, parts: &mut Parts) -> Checked<Layout> {
        let order = parts.order.iter_mut().map(|key| &mut key.value);
        let of_source: Vec<&mut Expr> =
            parts.arguments.iter_mut().chain(&mut parts.when).chain(order).collect();
        let sides = [&layout.source.key, &layout.source.group, &layout.result.key, &layout.result.group];
        let varies =
            (of_source.iter().map(|value| &**value).chain(sides).chain(layout.limits.iter().flatten()))
                .any(|value| self.varies_by_slice(value));
        if !varies && self.slice_of(layout.source.table).is_none() {
            return Ok(layout);
        }
        let by = self.side_by_slice(&mut layout.source, of_source);
        let at = self.side_by_slice(&mut layout.result, layout.limits.iter_mut().flatten().collect());
        let at: Vec<Expr> =
            at.into_iter().zip(&by).map(|(wanted, key)| wanted.typed(key.ty.clone())).collect();
        let (groups, wanted) = self.groups_by(&by, Some(&at), layout.source.table)?;
        (layout.groups, layout.source.group, layout.result.group) = (groups.table, groups.of_source, wanted);
        Ok(layout)
    }

    /// Moves a side and its other values to lines that each lie in one slice. Gives the keys of its groups.
    fn side_by_slice(&mut self, side: &mut Side, values: Vec<&mut Expr>) -> [Expr; 2] {
        let frame = self.sliced_copy(side.table);
        for value in values.into_iter().chain([&mut side.key, &mut side.group]) {
            *value = frame.read(value);
        }
        side.table = frame.slice.table;
        [frame.slice, side.group.clone()]
    }
}
