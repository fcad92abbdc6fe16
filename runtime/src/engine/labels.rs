//! The labels of an inline enum, which functions can reach without a table.

use std::sync::OnceLock;

use hashbrown::HashMap;

use crate::value::{NONE, Text};

#[derive(Debug)]
pub struct Labels {
    labels: &'static [&'static str],
    lines: OnceLock<HashMap<&'static str, u32>>,
}

impl Labels {
    pub const fn new(labels: &'static [&'static str]) -> Self {
        Labels { labels, lines: OnceLock::new() }
    }

    pub fn label(&self, line: u32) -> Text {
        self.labels.get(line as usize).copied().unwrap_or_default().into()
    }

    pub fn find(&self, label: &str) -> u32 {
        let lines = self.lines.get_or_init(|| self.labels.iter().copied().zip(0..).collect());
        lines.get(label).copied().unwrap_or(NONE)
    }
}
