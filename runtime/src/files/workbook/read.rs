//! Loads a sheet, as a stream of rows.

use std::io::BufReader;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::SERIAL_EPOCH;
use crate::files::cell::{Batch, Cell, Raw};
use crate::files::header::{self, Candidate, SEARCHED_ROWS};
use crate::files::part::{Job, Layout, Part};
use crate::files::paths::unreadable;
use crate::library::quoted;
use crate::{Date, Failure, fail};

const BATCH_ROWS: usize = 4096;

/// The columns of a sheet run from A to XFD.
const WIDEST: usize = 16_384;

enum Value {
    Text(String),
    Error(String),
    Stored(Cell<'static>),
}

struct Row {
    line: usize,
    /// The cells that are not empty, with their columns.
    cells: Vec<(usize, Value)>,
}

impl Row {
    fn cell(&self, column: usize) -> Cell<'_> {
        match self.cells.binary_search_by_key(&column, |cell| cell.0).map(|found| &self.cells[found].1) {
            Ok(Value::Text(text)) => Cell::Text(Raw::new(text.as_bytes())),
            Ok(Value::Error(error)) => Cell::Error(error),
            Ok(Value::Stored(cell)) => *cell,
            Err(_) => Cell::Text(Raw::new(b"")),
        }
    }

    fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| matches!(&cell.1, Value::Text(text) if text.trim().is_empty()))
    }

    fn candidate(&self) -> Candidate<()> {
        let width = self.cells.last().map_or(0, |last| last.0 + 1).min(WIDEST);
        Candidate {
            cells: (0..width).map(|column| self.cell(column).spelled().into()).collect(),
            line: self.line,
            origin: (),
        }
    }
}

impl Batch for Vec<Row> {
    fn rows(&self) -> usize {
        self.len()
    }

    fn line(&self, row: usize) -> usize {
        self[row].line
    }

    fn column<'a>(&'a self, column: usize) -> impl Fn(usize) -> Cell<'a> {
        move |row| self[row].cell(column)
    }
}

pub fn load(job: Job) -> Result<Part, Failure> {
    let path = &job.file.path;
    let damaged = |error: XlsxError| unreadable(path, error);
    let mut workbook = Xlsx::new(BufReader::new(job.file.open()?)).map_err(damaged)?;
    let (names, from_1904) = (workbook.sheet_names(), workbook.has_1904_epoch());
    let Some(name) =
        names.iter().find(|name| job.sheet.is_none_or(|sheet| sheet.to_lowercase() == name.to_lowercase()))
    else {
        let names: Vec<_> = names.iter().map(|name| quoted(name)).collect();
        fail!(
            "{path} has no sheet {}. Its sheets are {}.",
            quoted(job.sheet.unwrap_or_default()),
            names.join(", ")
        );
    };
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut open: Option<Row> = None;
    // Appends rows that are not blank, until there are `count` or the sheet ends.
    let mut fill = |rows: &mut Vec<Row>, count: usize| -> Result<(), Failure> {
        while rows.len() < count {
            let cell = cells.next_cell_with_formula_metadata().map_err(damaged)?;
            let line = cell.as_ref().map(|cell| cell.pos.0 as usize);
            if let Some(mut row) = open.take_if(|row| Some(row.line) != line) {
                row.cells.sort_by_key(|cell| cell.0);
                rows.extend((row.line >= job.options.skip && !row.is_blank()).then_some(row));
            }
            let (Some(cell), Some(line)) = (cell, line) else {
                return Ok(());
            };
            let value = value(cell.value, cell.formula.is_some(), from_1904)
                .map(|value| (cell.pos.1 as usize, value));
            open.get_or_insert(Row { line, cells: Vec::new() }).cells.extend(value);
        }
        Ok(())
    };

    let mut rows = Vec::new();
    fill(&mut rows, BATCH_ROWS)?;
    let mut more = rows.len() == BATCH_ROWS;
    let headers = match job.options.headers {
        Some(text) => crate::files::flat::given_headers(text, job),
        None => {
            let chosen =
                header::choose(rows.iter().take(SEARCHED_ROWS).map(Row::candidate).collect(), job.slots);
            rows.retain(|row| chosen.as_ref().is_some_and(|header| row.line > header.line));
            chosen.map(|header| header.cells).unwrap_or_default()
        }
    };
    let layout = Layout::new(job, &headers)?;
    let (mut part, mut pieces) = (layout.part(headers), layout.pieces());
    loop {
        layout.parse(&rows, &mut pieces);
        part.absorb(&mut pieces, rows.len(), 0)?;
        if !more || job.slots.is_none() {
            return Ok(part);
        }
        rows.clear();
        fill(&mut rows, BATCH_ROWS)?;
        more = rows.len() == BATCH_ROWS;
    }
}

fn value(data: DataRef, is_formula: bool, from_1904: bool) -> Option<Value> {
    Some(match data {
        DataRef::Empty if is_formula => Value::Error("a formula with no saved result".into()),
        DataRef::Empty => return None,
        DataRef::Int(integer) => Value::Stored(Cell::Decimal(integer.into(), 0)),
        DataRef::Float(number) => Value::Stored(Cell::Number(number)),
        DataRef::Bool(boolean) => Value::Stored(Cell::Boolean(boolean)),
        DataRef::DateTime(time) => {
            let moment = moment(time.as_f64(), from_1904).filter(|_| time.is_datetime());
            Value::Stored(moment.unwrap_or(Cell::Number(time.as_f64())))
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Value::Text(text),
        DataRef::SharedString(text) => Value::Text(text.into()),
        DataRef::Error(error) => Value::Error(error.to_string()),
    })
}

/// The day and time of a serial date. A time of day alone stays a number.
fn moment(serial: f64, from_1904: bool) -> Option<Cell<'static>> {
    let seconds = ((serial * 86_400_000.0).round() / 1000.0).floor() as i64;
    let days = match seconds.div_euclid(86_400) {
        ..1 => return None,
        days if from_1904 => days + 1462,
        // Excel counts a 29 February 1900, which never was.
        days @ ..60 => days + 1,
        60 => return None,
        days => days,
    };
    let date = Date(i32::try_from(days + i64::from(SERIAL_EPOCH.0)).ok()?);
    (date <= Date::MAX).then_some(Cell::Moment(date, (seconds % 86_400) as u32))
}
