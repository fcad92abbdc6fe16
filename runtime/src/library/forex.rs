//! Exchange rates, from the file `forex.csv` of the data folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Once, OnceLock};

use hashbrown::HashMap;

use super::{parse_date_as, quoted};
use crate::engine::finite;
use crate::files::DataFolder;
use crate::host::trace;
use crate::{Date, Failure, fail};

const FILE: &str = "forex.csv";
const HEADER: &str = "Date,Currency,PerEur";
const BASE: &str = "EUR";
/// A rate this many days old covers a long weekend, and draws no warning.
const FRESH_DAYS: i32 = 3;

/// The rates of a run. The file is read when one is first needed.
pub struct Rates {
    data: PathBuf,
    currencies: OnceLock<Result<Currencies, Failure>>,
}

type Currencies = HashMap<String, Currency>;

struct Currency {
    per_euro: BTreeMap<Date, f64>,
    warning: Once,
}

impl Rates {
    pub(crate) fn new(data: &Path) -> Rates {
        Rates { data: data.to_owned(), currencies: OnceLock::new() }
    }

    fn currencies(&self) -> Result<&Currencies, Failure> {
        self.currencies.get_or_init(|| parse(&self.read()?)).as_ref().map_err(Failure::clone)
    }

    fn read(&self) -> Result<String, Failure> {
        let folder = DataFolder::open(&self.data)?;
        let path = folder.locate(FILE)?;
        trace::note(trace::Access::Read, &path);
        match std::fs::read(&path) {
            Ok(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
            Err(cause) => fail!(
                "Exchange rates come from {FILE}, with the columns {HEADER}, and it cannot be read \
                 in the data folder {}: {cause}.",
                folder.root().display()
            ),
        }
    }

    fn currency(&self, code: &str) -> Result<&Currency, Failure> {
        self.currencies()?
            .get(code)
            .ok_or_else(|| Failure::new(format!("Unknown currency {}.", quoted(code))))
    }

    fn rate(&self, code: &str, day: Date) -> Result<f64, Failure> {
        if code == BASE {
            return Ok(1.0);
        }
        let Currency { per_euro, warning } = self.currency(code)?;
        let Some((&date, &rate)) = per_euro.range(..=day).next_back() else {
            fail!("No forex data for {} on {day}.", quoted(code));
        };
        if day.0 - date.0 > FRESH_DAYS && per_euro.keys().next_back() == Some(&date) {
            let code = quoted(code);
            warning.call_once(|| {
                eprintln!("warning: {FILE} ends on {date} for {code}, so later days take that rate")
            });
        }
        Ok(rate)
    }

    fn last_day(&self, code: &str) -> Result<Date, Failure> {
        let last = |currency: &Currency| currency.per_euro.keys().next_back().copied();
        let day = match code {
            BASE => self.currencies()?.values().filter_map(last).max(),
            _ => last(self.currency(code)?),
        };
        day.ok_or_else(|| Failure::new(format!("{FILE} has no rate.")))
    }
}

fn parse(text: &str) -> Result<Currencies, Failure> {
    fn fields(line: &str) -> Vec<&str> {
        line.split(',').map(|field| field.trim().trim_matches('"')).collect()
    }
    let lines = text.trim_start_matches('\u{feff}').lines();
    let mut lines = (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty());
    let (number, header) = lines.next().unwrap_or((1, ""));
    if !fields(header).join(",").eq_ignore_ascii_case(HEADER) {
        fail!("{FILE}, line {number}: the header must be {HEADER}, not {}.", quoted(header));
    }
    let mut currencies = Currencies::new();
    for (number, line) in lines {
        let refuse =
            |cause: &str| Failure::new(format!("{FILE}, line {number}: {cause}, in {}.", quoted(line)));
        let [date, code, rate] = fields(line)[..] else { return Err(refuse("there are not three fields")) };
        let date = parse_date_as(date, "yyyy-MM-dd").map_err(|_| refuse("the date is not yyyy-MM-dd"))?;
        let rate = rate.parse().ok().filter(|rate: &f64| rate.is_finite() && *rate > 0.0);
        let rate = rate.ok_or_else(|| refuse("the rate is not a positive number"))?;
        if code.is_empty() || (code == BASE && rate != 1.0) {
            return Err(refuse("the currency is missing, or is EUR at another rate than 1"));
        }
        let blank = || Currency { per_euro: BTreeMap::new(), warning: Once::new() };
        if currencies.entry_ref(code).or_insert_with(blank).per_euro.insert(date, rate).is_some() {
            return Err(refuse("this date and currency are given twice"));
        }
    }
    Ok(currencies)
}

pub fn forex(rates: &Rates, amount: f64, from: &str, to: &str, day: Date) -> Result<f64, Failure> {
    if from == to { Ok(amount) } else { finite(amount / rates.rate(from, day)? * rates.rate(to, day)?) }
}

pub fn last_forex(rates: &Rates, from: &str, to: &str) -> Result<Date, Failure> {
    Ok(rates.last_day(from)?.min(rates.last_day(to)?))
}

pub fn is_currency(rates: &Rates, code: &str) -> Result<bool, Failure> {
    Ok(code == BASE || rates.currencies()?.contains_key(code))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_faulty_line_is_named() {
        for (lines, cause) in [
            ("2024-01-02,USD", "line 2: there are not three"),
            ("2/1/2024,USD,1.1", "line 2: the date"),
            ("\n2024-01-02,USD,0", "line 3: the rate"),
            ("2024-01-02,USD,inf", "line 2: the rate"),
            ("2024-01-02,USD,1.1\r\n2024-01-02,USD,1.2", "line 3: this date and currency are given twice"),
        ] {
            let failure = parse(&format!("{HEADER}\n{lines}\n")).err().expect("it is refused").to_string();
            assert!(failure.contains(cause), "{failure}");
        }
        assert!(parse("Currency,Date,PerEur\n").is_err());
    }
}
