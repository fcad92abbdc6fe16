//! The pages of `envision explain`: one for each diagnostic code.
//!
//! To add a page, append this to the topic's file in `pages/`, and list a new file in [`TOPICS`]:
//!
//! ````text
//! ## E0117 A name is defined before it is used
//!
//! What the rule is, and why it exists.
//!
//! ```envision wrong
//! a script whose first diagnostic has this code
//! ```
//! ```envision right
//! the same script, mended
//! ```
//! ````
//!
//! A block marked `envision lib.nvn` is a module that both scripts may import.

#[cfg(test)]
mod tests;

use std::fmt;

const TOPICS: &[&str] = &[
    include_str!("pages/general.md"),
    include_str!("pages/basics.md"),
    include_str!("pages/tables.md"),
    include_str!("pages/aggregation.md"),
    include_str!("pages/loops.md"),
    include_str!("pages/loop-bodies.md"),
    include_str!("pages/functions.md"),
    include_str!("pages/for-initial.md"),
    include_str!("pages/dependencies.md"),
    include_str!("pages/calendar.md"),
    include_str!("pages/library.md"),
    include_str!("pages/files.md"),
    include_str!("pages/tiles.md"),
    include_str!("pages/uncertainty.md"),
    include_str!("pages/embedding.md"),
];

const FENCE: &str = "```envision ";

#[derive(Debug)]
pub struct Page {
    pub code: &'static str,
    pub title: &'static str,
    prose: &'static str,
    /// Each script under its mark: `wrong`, `right` or the path of a module.
    scripts: Vec<(&'static str, &'static str)>,
}

impl Page {
    /// The page of a code as a user may type it: `E0117`, `e0117` or `117`.
    pub fn find(code: &str) -> Option<Page> {
        let code =
            if code.starts_with(char::is_alphabetic) { code.to_owned() } else { format!("E{code:0>4}") };
        topics().flat_map(|(_, pages)| pages).find(|page| page.code.eq_ignore_ascii_case(&code))
    }

    fn parse(section: &'static str) -> Page {
        let (code, rest) = first_word(section);
        let (title, rest) = first_line(rest);
        let mut parts = rest.split(FENCE);
        let prose = parts.next().unwrap_or_default().trim();
        let script = |block| {
            let (mark, rest) = first_line(block);
            (mark, rest.trim_end().trim_end_matches('`'))
        };
        Page { code, title, prose, scripts: parts.map(script).collect() }
    }
}

impl fmt::Display for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}\n\n{}", self.code, self.title, self.prose)?;
        for (mark, script) in &self.scripts {
            match *mark {
                "wrong" => writeln!(f, "\nWrong:\n")?,
                "right" => writeln!(f, "\nRight:\n")?,
                module => writeln!(f, "\nWith this in {module}:\n")?,
            }
            script.lines().try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        Ok(())
    }
}

/// Every code with its title, topic by topic.
pub fn index() -> String {
    let topic = |(name, pages): (&str, Vec<Page>)| {
        let lines = pages.iter().map(|page| format!("  {}  {}\n", page.code, page.title));
        format!("{name}\n{}", lines.collect::<String>())
    };
    topics().map(topic).collect::<Vec<_>>().join("\n")
}

fn topics() -> impl Iterator<Item = (&'static str, Vec<Page>)> {
    TOPICS.iter().map(|text| {
        let mut sections = text.split("\n## ");
        let name = sections.next().unwrap_or_default().trim_start_matches('#').trim();
        (name, sections.map(Page::parse).collect())
    })
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(' ').unwrap_or((text, ""))
}

fn first_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_once('\n').unwrap_or((text, ""));
    (line.trim(), rest)
}
