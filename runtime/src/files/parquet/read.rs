//! Loads a Parquet file, its row groups in parallel.

use std::fs::File;

use parquet::file::reader::{FileReader, SerializedFileReader};

use super::decode::Decoded;
use crate::Failure;
use crate::files::cell::{Batch, Cell, Entries};
use crate::files::loaded::check_lines;
use crate::files::part::{Job, Layout, Part, Pieces};
use crate::files::paths::unreadable;
use crate::files::pipeline::in_order;
use crate::files::read::guarded;
use crate::library::quoted;

struct Group {
    rows: usize,
    /// Only those that are parsed are decoded.
    columns: Vec<Option<Decoded>>,
}

impl Group {
    fn decoded(&self, column: usize) -> &Decoded {
        self.columns[column].as_ref().expect("the layout's columns are decoded")
    }
}

impl Batch for Group {
    fn rows(&self) -> usize {
        self.rows
    }

    fn line(&self, row: usize) -> usize {
        row
    }

    fn column<'a>(&'a self, column: usize) -> impl Fn(usize) -> Cell<'a> {
        let decoded = self.decoded(column);
        #[inline(always)]
        move |row| decoded.cell(row)
    }

    fn entries(&self, column: usize) -> Option<Entries<'_>> {
        self.decoded(column).entries()
    }
}

struct Worker {
    /// Its own, because the readers of one open file share a position in it.
    reader: Option<SerializedFileReader<File>>,
    group: usize,
    pieces: Pieces,
    /// The rows that were parsed.
    outcome: Result<usize, Failure>,
}

pub fn load(job: Job) -> Result<Part, Failure> {
    let path = &job.file.path;
    let open = || {
        guarded(path, || SerializedFileReader::new(job.file.open()?).map_err(|error| unreadable(path, error)))
    };
    let reader = open()?;
    let file = reader.metadata().file_metadata();
    // A list keeps its own name, so that reading it fails with the cause.
    let headers: Vec<_> = (file.schema_descr().columns().iter())
        .map(|column| {
            if column.max_rep_level() > 0 { column.path().parts()[0].clone() } else { column.path().string() }
        })
        .collect();
    let layout = Layout::new(job, &headers)?;
    let mut part = layout.part(headers.clone());
    part.reserve(file.num_rows().try_into().unwrap_or(0));

    let parse = |worker: &mut Worker| {
        let reader = worker.reader.take().map_or_else(open, Ok)?;
        let source = worker
            .reader
            .insert(reader)
            .get_row_group(worker.group)
            .map_err(|error| unreadable(path, error))?;
        let rows = source.metadata().num_rows().try_into().map_err(|error| unreadable(path, error))?;
        check_lines(rows)?;
        let decode = |column: usize| {
            let decoded = source
                .get_column_page_reader(column)
                .and_then(|pages| Decoded::new(pages, file.schema_descr().column(column), rows));
            decoded.map_err(|error| unreadable(path, format!("column {}: {error}", quoted(&headers[column]))))
        };
        let columns = (0..headers.len())
            .map(|column| layout.columns.contains(&Some(column)).then(|| decode(column)).transpose());
        layout.parse(&Group { rows, columns: columns.collect::<Result<_, _>>()? }, &mut worker.pieces);
        Ok(rows)
    };
    let mut groups = 0..reader.num_row_groups();
    in_order(
        groups.len(),
        || Worker { reader: None, group: 0, pieces: layout.pieces(), outcome: Ok(0) },
        |worker| Ok(groups.next().map(|group| worker.group = group).is_some()),
        |worker| worker.outcome = guarded(path, || parse(worker)),
        |worker| part.absorb(&mut worker.pieces, worker.outcome.clone()?, part.rows),
    )?;
    Ok(part)
}
