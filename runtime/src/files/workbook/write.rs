//! Builds a workbook in memory, sheet by sheet.

use std::io::{Seek, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Worksheet, XlsxError};

use super::SERIAL_EPOCH;
use crate::files::paths::unwritable;
use crate::files::request::WriteOptions;
use crate::library::quoted;
use crate::value::{Slice, View};
use crate::{Failure, fail};

const MOST_LINES: usize = 1_048_575;
const MOST_COLUMNS: usize = 16_384;

#[derive(Default)]
pub struct Workbook(Vec<Worksheet>);

impl Workbook {
    pub fn add_sheet(
        &mut self,
        path: &str,
        name: &str,
        options: &WriteOptions,
        lines: usize,
        columns: &[(&str, View)],
    ) -> Result<(), Failure> {
        if self.0.iter().any(|sheet| sheet.name().to_lowercase() == name.to_lowercase()) {
            fail!("The sheet {} of {path} is written twice.", quoted(name));
        }
        if lines > MOST_LINES || columns.len() > MOST_COLUMNS {
            fail!(
                "{path}: a sheet holds at most {MOST_LINES} lines and {MOST_COLUMNS} columns. \
                 Write a .csv or .parquet file."
            );
        }
        let mut sheet = Worksheet::new();
        if sheet.set_name(name).is_err() {
            let rule = "It takes 1 to 31 characters, none of [ ] : * ? / \\, and no apostrophe at either end";
            fail!("{path}: Excel forbids the sheet name {}. {rule}.", quoted(name));
        }
        sheet
            .set_freeze_panes(0, options.freeze_first_column.into())
            .map_err(|error| unwritable(path, error))?;
        for (position, &(header, view)) in columns.iter().enumerate() {
            let cause = |error| unwritable(path, format!("column {}: {error}", quoted(header)));
            fill_column(&mut sheet, position as u16, options, header, lines, view).map_err(cause)?;
        }
        self.0.push(sheet);
        Ok(())
    }

    pub fn save(self, path: &str, file: impl Write + Seek + Send) -> Result<(), Failure> {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        self.0.into_iter().for_each(|sheet| workbook.push_worksheet(sheet));
        // With a fixed date, the same tables give the same bytes.
        let created = ExcelDateTime::from_ymd(2001, 1, 1).map_err(|error| unwritable(path, error))?;
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
        workbook.save_to_writer(file).map_err(|error| unwritable(path, error))
    }
}

/// Texts go in as string cells, which Excel never takes for formulas.
fn fill_column(
    sheet: &mut Worksheet,
    column: u16,
    options: &WriteOptions,
    header: &str,
    lines: usize,
    view: View,
) -> Result<(), XlsxError> {
    let is_date = matches!(view.values, Slice::Date(_));
    let format = options.style_of(column.into()).excel_format.or(is_date.then_some("yyyy-mm-dd"));
    let format = format.map_or_else(Format::new, |format| Format::new().set_num_format(format));
    sheet.set_column_width(column, (header.chars().count() + 2).clamp(12, 60) as f64)?;
    if !options.omit_headers {
        sheet.write_string(0, column, header)?;
    }
    for (row, at) in (u32::from(!options.omit_headers)..).zip((0..lines).map(|line| view.position(line))) {
        match view.values {
            Slice::Number(numbers) => sheet.write_number_with_format(row, column, numbers[at], &format),
            Slice::Boolean(booleans) => sheet.write_boolean(row, column, booleans[at]),
            Slice::Text(texts) => sheet.write_string_with_format(row, column, texts[at].as_str(), &format),
            Slice::Date(dates) => match dates[at].0 - SERIAL_EPOCH.0 {
                serial @ 61.. => sheet.write_number_with_format(row, column, serial, &format),
                // Spreadsheets have no date before 1900, and disagree on its first two months.
                _ => sheet.write_string(row, column, dates[at].to_string()),
            },
            Slice::Week(weeks) => sheet.write_string(row, column, weeks[at].to_string()),
            Slice::Month(months) => sheet.write_string(row, column, months[at].to_string()),
            _ => unreachable!("the types of the columns were checked"),
        }?;
    }
    Ok(())
}
