//! Turns the columns of a file into lines of the table, and its faults into a failure or warnings.

use super::loaded::{Counts, FileInfo, Loaded, Values, check_lines};
use super::notes::{Incidents, Sample};
use super::part::Part;
use super::request::{Kind, Read};
use super::settle::place;
use super::slot::Slot;
use super::spelling;
use crate::Failure;
use crate::library::{TEXT_LIMIT, quoted};

pub fn table(request: &Read, slots: &[Slot], mut file: FileInfo, part: Part) -> Result<Loaded, Failure> {
    let warnings = review(request, slots, &file, &part)?;
    file.counts = counts(slots, &part);
    let rows = part.rows;
    let repeats = request.fields.iter().map(|field| field.sources.len()).max().unwrap_or(0).max(1);
    let split =
        part.slots.iter().flatten().map(|gathered| &gathered.counts).find(|counts| !counts.is_empty());
    // The row of the file behind each line, when that is not the line itself.
    let owners: Option<Vec<u32>> = match split {
        Some(counts) => Some(
            (0..).zip(counts).flat_map(|(row, &count)| std::iter::repeat_n(row, count as usize)).collect(),
        ),
        None if repeats > 1 => {
            check_lines(rows.saturating_mul(repeats))?;
            Some((0..rows * repeats).map(|line| (line / repeats) as u32).collect())
        }
        None => None,
    };
    let lines = owners.as_ref().map_or(rows, Vec::len);

    let (mut by_field, mut dropped) = (vec![Vec::new(); request.fields.len()], Vec::new());
    for (slot, gathered) in slots.iter().zip(part.slots).filter(|(slot, _)| slot.field.wanted) {
        let turn = by_field[slot.index].len();
        let Some(gathered) = gathered else {
            by_field[slot.index].push(absent(request, slot, &file, rows));
            continue;
        };
        for &position in &gathered.notes.dropped {
            match &owners {
                Some(_) if slot.field.sources.len() > 1 => {
                    dropped.push(position * repeats as u32 + turn as u32)
                }
                Some(owners) if slot.field.split.is_none() => {
                    let from = |row| owners.partition_point(|&owner| owner < row) as u32;
                    dropped.extend(from(position)..from(position + 1));
                }
                _ => dropped.push(position),
            }
        }
        by_field[slot.index].push(gathered.dictionary.finish(gathered.values));
    }
    let columns = request.fields.iter().zip(by_field).map(|(field, parts)| {
        let values = field.wanted.then(|| Values::concat(field.kind, parts))?;
        Some(match &owners {
            Some(_) if field.sources.len() > 1 => {
                let turns = (0..lines).map(|line| (line % repeats * rows + line / repeats) as u32);
                values.gather(&turns.collect::<Vec<_>>())
            }
            Some(owners) if field.split.is_none() => values.gather(owners),
            _ => values,
        })
    });
    file.lines = 0..lines;
    file.origins = match &owners {
        Some(owners) => owners.iter().map(|&row| part.origins.line(row as usize)).collect(),
        None => part.origins,
    };
    let mut table = Loaded { lines, columns: columns.collect(), files: vec![file], warnings };
    dropped.sort_unstable();
    dropped.dedup();
    table.drop_lines(&dropped);
    Ok(table)
}

/// The values of a column that the file lacks.
fn absent(request: &Read, slot: &Slot, file: &FileInfo, rows: usize) -> Values {
    let mut parameters = request.selectors.iter().zip(&file.captures);
    let named = parameters.find(|(selector, _)| selector.field == Some(slot.index));
    let named = named.and_then(|(selector, part)| selector.value(part));
    let fallback =
        request.fallbacks.iter().find(|fallback| fallback.0 == slot.index).map(|fallback| fallback.1);
    match named.as_ref().map(|value| value.as_slice()).or(fallback) {
        Some(value) => Values::repeated(value, rows),
        None => Values::defaults(slot.field.kind, rows),
    }
}

fn counts(slots: &[Slot], part: &Part) -> Counts {
    let bad_lines = part.bad_lines.count;
    let mut counts = Counts { raw_lines: part.rows + bad_lines, bad_lines, ..Counts::default() };
    for (slot, gathered) in slots.iter().zip(&part.slots) {
        let Some(gathered) = gathered else { continue };
        counts.missing_values += gathered.notes.missing.count;
        counts.bad_numbers += if slot.field.kind == Kind::Number { gathered.notes.bad.count } else { 0 };
        counts.bad_dates += if slot.field.kind.is_calendar() { gathered.notes.bad.count } else { 0 };
    }
    counts
}

/// Fails on the first fault that is not excused, or else gives the warnings.
fn review(request: &Read, slots: &[Slot], file: &FileInfo, part: &Part) -> Result<Vec<String>, Failure> {
    let (mut warnings, mut errors) = (Vec::new(), Vec::new());
    warnings.extend(part.not_utf8.map(|line| {
        let advice = "so the file is read as Windows-1252. Give `encoding:` to confirm or to change that";
        format!("{}, line {}: the text is not UTF-8, {advice}.", file.path, line + 1)
    }));
    let mut report =
        |incidents: &Incidents, fault: &dyn Fn(&Sample) -> String, verdict: Result<&str, &str>| {
            let Some(first) = &incidents.first else { return };
            let count = if incidents.count == 1 {
                "1 such line".into()
            } else {
                format!("{} such lines", incidents.count)
            };
            match verdict {
                Ok(outcome) => warnings.push(format!("{}. {outcome} ({count}).", fault(first))),
                Err(remedy) => errors
                    .push((first.line, format!("{}.\n{remedy}, or mark the read 'unsafe'.", fault(first)))),
            }
        };
    let remedy = "Correct the line, give the right `separator:` or `quotes:`";
    let verdict = if request.is_unsafe { Ok("The line is dropped") } else { Err(remedy) };
    report(
        &part.bad_lines,
        &|first| format!("{}, line {}: {}", file.path, first.line + 1, first.text),
        verdict,
    );
    for (slot, gathered) in slots.iter().zip(&part.slots) {
        let Some(gathered) = gathered else { continue };
        let (field, notes) = (&slot.field, &gathered.notes);
        let at = |first: &Sample| place(file, first, &part.headers[gathered.column]);
        let default = "It takes the default value";
        let excused = field.is_unsafe.then_some(if field.is_key { "The line is dropped" } else { default });
        let remedy = match field.kind {
            Kind::Text => "Correct the cell",
            Kind::Number => "Correct the cell, give its spelling with `number:`, read the column as text",
            Kind::Date => "Correct the cell, give its spelling with `date:`, read the column as text",
            _ => "Correct the cell, read the column as text",
        };
        report(
            &notes.bad,
            &|first| format!("{}: {}", at(first), cause(slot, &first.text)),
            excused.ok_or(remedy),
        );
        let verdict = if field.kind.is_calendar() { excused } else { Some(default) };
        let remedy = "Fill the cell, end the column's type with `?`";
        report(&notes.missing, &|first| format!("{}: the cell is empty", at(first)), verdict.ok_or(remedy));
    }
    errors.into_iter().min_by_key(|error| error.0).map_or(Ok(warnings), |error| Err(Failure::new(error.1)))
}

fn cause(slot: &Slot, cell: &str) -> String {
    let fits_a_reading = match slot.field.kind {
        Kind::Text if cell.len() > TEXT_LIMIT => return "the text is over the limit of 1 MiB".into(),
        Kind::Text => return format!("{} is an error value or is not valid text", quoted(cell)),
        Kind::Number => spelling::numbers(cell) != [None; 2],
        Kind::Date => spelling::dates(cell) != [None; 2],
        _ => false,
    };
    let how = match (fits_a_reading, slot.marks.is_some() || slot.pattern.is_some()) {
        (false, _) => "",
        (true, true) => " in the spelling that the option gives",
        (true, false) => " in the spelling that most cells of the column have",
    };
    format!("{} is not a {}{how}", quoted(cell), slot.field.kind.name())
}
