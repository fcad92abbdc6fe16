//! The texts of a script and its modules, and places in them.

/// A script or a module in [`Sources`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in a file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Debug)]
pub struct File {
    /// The name that messages show.
    pub name: String,
    pub text: String,
    line_starts: Vec<u32>,
}

impl File {
    /// The line of a byte offset, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The column of a byte offset, in characters from 1.
    pub fn column(&self, offset: u32) -> u32 {
        let start = self.line_starts[self.line(offset) as usize - 1];
        self.text[start as usize..offset as usize].chars().count() as u32 + 1
    }

    /// The text of a line, without its ending.
    pub fn line_text(&self, line: u32) -> &str {
        self.text[self.line_starts[line as usize - 1] as usize..].lines().next().unwrap_or("")
    }
}

/// Every file of one compilation. The first is the script.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).to_owned();
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        self.files.push(File { name: name.to_owned(), text, line_starts });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file).text[span.range()]
    }
}

/// Fetches modules, so that no stage before `build` does I/O.
pub trait Loader {
    /// The name to show and the text of a module, or why there is none. The path is relative to
    /// the data folder, ends in `.nvn`, and has no empty, `.` or `..` part.
    fn load(&self, path: &str) -> Result<(String, String), String>;
}
