//! Decides how each column of numbers or dates is read, from all its cells, or says that it cannot.

use super::loaded::FileInfo;
use super::notes::{Notes, Reading, Sample};
use super::part::Part;
use super::request::Kind;
use super::slot::Slot;
use super::spelling;
use crate::Failure;
use crate::library::pattern::MONTHS;
use crate::library::quoted;
use crate::value::number_text;

/// For each slot, the reading that wins in some files and loses in none.
pub fn consensus(parts: &[Part], slots: usize) -> Vec<Option<Reading>> {
    let agreed = |slot: usize| {
        let mut winners = parts.iter().filter_map(|part| part.slots[slot].as_ref()?.notes.winner());
        winners.next().filter(|first| winners.all(|other| other == *first))
    };
    (0..slots).map(agreed).collect()
}

/// The reading of each slot of a file. It is the one in use wherever that makes no difference.
pub fn readings(
    file: &FileInfo,
    part: &Part,
    slots: &[Slot],
    consensus: &[Option<Reading>],
) -> Result<Vec<Reading>, Failure> {
    let comma_won = part.slots.iter().zip(slots).any(|(gathered, slot)| {
        slot.field.kind == Kind::Number
            && gathered.as_ref().is_some_and(|g| g.notes.winner() == Some(Reading::Second))
    });
    let settle = |(index, slot): (usize, &Slot)| {
        let Some(gathered) = &part.slots[index] else { return Ok(Reading::First) };
        let Some(sample) = &gathered.notes.differences.first else { return Ok(gathered.reading) };
        let suspect = comma_won || part.separator == Some(';');
        let reading = decide(slot.field.kind, &gathered.notes, suspect).or(consensus[index]);
        reading.ok_or_else(|| {
            let place = place(file, sample, &part.headers[gathered.column]);
            Failure::new(format!("{place}: {}", ambiguity(slot.field.kind, &sample.text)))
        })
    };
    slots.iter().enumerate().map(settle).collect()
}

/// The reading that a column's own cells call for. Numbers with no comma are in the clean form,
/// unless the file looks like one with decimal commas.
pub fn decide(kind: Kind, notes: &Notes, suspect: bool) -> Option<Reading> {
    notes.winner().or((kind == Kind::Number && !notes.has_comma && !suspect).then_some(Reading::First))
}

pub fn place(file: &FileInfo, sample: &Sample, header: &str) -> String {
    format!("{}, line {}, column {}", file.path, sample.line + 1, quoted(header))
}

/// The options that settle a column with this cell, one for each reading.
pub fn options(kind: Kind, cell: &str) -> [String; 2] {
    if kind == Kind::Number {
        let spacing = cell.chars().find(|&mark| spelling::SPACINGS.contains(&mark));
        let spacing = spacing.map(|mark| if mark == '\'' { mark } else { ' ' });
        return [(',', '.'), ('.', ',')].map(|(x, y)| format!("number:\"1{}000{y}0\"", spacing.unwrap_or(x)));
    }
    let mark = cell.chars().find(|mark| !mark.is_ascii_digit()).unwrap_or('/');
    let digits =
        cell.split(mark).nth(2).map_or(4, |year| year.bytes().take_while(u8::is_ascii_digit).count());
    let year = "y".repeat(digits);
    [("dd", "MM"), ("MM", "dd")].map(|(a, b)| format!("date:\"{a}{mark}{b}{mark}{year}\""))
}

fn ambiguity(kind: Kind, cell: &str) -> String {
    let meanings = match kind {
        Kind::Number => spelling::numbers(cell).map(|number| number.map(number_text)),
        _ => spelling::dates(cell).map(|date| {
            let (year, month, day) = date?.parts();
            Some(format!("{day} {} {year}", MONTHS[month as usize - 1]))
        }),
    };
    let meanings = match meanings {
        [Some(first), Some(second)] => format!("{first} or {second}"),
        [first, second] => {
            format!("{}, but as many cells are spelled the other way", first.or(second).unwrap_or_default())
        }
    };
    let [first, second] = options(kind, cell);
    format!("{} is ambiguous: {meanings}.\nAdd {first} or {second} to the read.", quoted(cell))
}
