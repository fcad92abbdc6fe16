//! All the tiles of a run.

use std::{fmt, ops, slice, vec};

use super::Tile;

/// The tiles of a run, in the order of the script. They display as `envision run` prints them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Tiles(pub(crate) Vec<Tile>);

impl ops::Deref for Tiles {
    type Target = [Tile];

    fn deref(&self) -> &[Tile] {
        &self.0
    }
}

impl IntoIterator for Tiles {
    type Item = Tile;
    type IntoIter = vec::IntoIter<Tile>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Tiles {
    type Item = &'a Tile;
    type IntoIter = slice::Iter<'a, Tile>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl fmt::Display for Tiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, tile) in self.0.iter().enumerate() {
            writeln!(f, "{}{tile}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}
