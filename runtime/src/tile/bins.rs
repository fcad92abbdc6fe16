//! The bins of a histogram, which the terminal and the page share.

use std::ops::Range;

use super::Tile;

/// Bins of one round width. Each holds its lower end and not its upper one.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Bins {
    pub low: f64,
    pub width: f64,
    pub counts: Vec<usize>,
    /// Each bin holds a single whole number.
    pub exact: bool,
}

impl Bins {
    /// At most `most` bins and one more, since round ends may lie beyond the values.
    pub fn of(values: &[f64], most: usize) -> Bins {
        let Some((least, greatest)) = extent(values.iter().copied()) else { return Bins::default() };
        let whole = values.iter().all(|value| value.fract() == 0.0);
        let wanted = ((2.0 * (values.len() as f64).sqrt()).ceil()).min(most as f64);
        let rough = (greatest / wanted - least / wanted).max(greatest.abs() * 1e-12);
        let width = if least == greatest || (whole && greatest - least < most as f64) {
            1.0
        } else {
            round_up(rough)
        };
        // The nudge keeps 0.3 in the bin that starts at 3 times 0.1.
        let bin = |value: f64| (value / width + 1e-9).floor();
        let mut counts = vec![0; (bin(greatest) - bin(least)) as usize + 1];
        values.iter().for_each(|&value| counts[(bin(value) - bin(least)) as usize] += 1);
        Bins { low: bin(least) * width, width, counts, exact: whole && width == 1.0 }
    }
}

/// The next of 1, 2 and 5 times a power of ten.
fn round_up(width: f64) -> f64 {
    let power = 10f64.powf(width.max(1e-300).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|step| step * power).find(|round| *round >= width).unwrap_or(10.0 * power)
}

pub(super) fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| (value, value)).reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

impl Tile {
    /// The bins of a `histogram` of numbers.
    pub(super) fn bins(&self, rows: Range<usize>, most: usize) -> Option<Bins> {
        let column = self.keys_and_items().1.start;
        (self.kind == "histogram" && self.columns.get(column)?.ty == "number")
            .then(|| Bins::of(&rows.filter_map(|row| self.number(row, column)).collect::<Vec<_>>(), most))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_falls_in_a_bin() {
        let dice = Bins::of(&[1.0, 6.0, 6.0, 3.0], 20);
        assert_eq!(dice, Bins { low: 1.0, width: 1.0, counts: vec![1, 0, 1, 0, 0, 2], exact: true });
        let extremes = [[0.0, 0.0], [-1e308, 1e308], [1e300, 1e300], [1e-320, 2e-320], [0.1, 0.1 + 1e-16]];
        for values in extremes {
            let bins = Bins::of(&values, 20);
            assert!(
                bins.counts.len() <= 21 && bins.counts.iter().sum::<usize>() == 2,
                "{values:?}: {bins:?}"
            );
        }
    }
}
