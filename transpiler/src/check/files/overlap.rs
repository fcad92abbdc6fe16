//! Whether two paths with parameters can name the same file.

use std::collections::HashSet;

use crate::types::Type;

#[derive(Clone, Copy)]
enum Class {
    Exactly(char),
    Digit,
    DigitOrPoint,
    InName,
}

impl Class {
    fn holds(self, c: char) -> bool {
        match self {
            Class::Exactly(own) => own == c,
            Class::Digit => c.is_ascii_digit(),
            Class::DigitOrPoint => c.is_ascii_digit() || c == '.',
            Class::InName => c != '/',
        }
    }

    fn meets(self, other: Class) -> bool {
        match (self, other) {
            (Class::Exactly(c), class) | (class, Class::Exactly(c)) => class.holds(c),
            _ => true,
        }
    }
}

/// Characters of a class: one, or any number if it repeats.
type Step = (Class, bool);

fn steps(pattern: &str, parameters: &[Type]) -> Vec<Step> {
    let shaped = |shape: &str| {
        shape.chars().map(|c| (if c == '0' { Class::Digit } else { Class::Exactly(c) }, false)).collect()
    };
    let mut parameters = parameters.iter();
    let step = |c| match (c == '*').then(|| parameters.next()).flatten() {
        None => vec![(Class::Exactly(c), false)],
        Some(Type::Number) => {
            vec![(Class::Exactly('-'), true), (Class::Digit, false), (Class::DigitOrPoint, true)]
        }
        Some(Type::Date) => shaped("0000-00-00"),
        Some(Type::Week) => shaped("0000-W00"),
        Some(Type::Month) => shaped("0000-00"),
        Some(_) => vec![(Class::InName, true)],
    };
    pattern.chars().flat_map(step).collect()
}

/// Each path has a `*` for each of its parameters, whose types follow it.
pub(super) fn overlap(one: (&str, &[Type]), other: (&str, &[Type])) -> bool {
    let (one, other) = (steps(one.0, one.1), steps(other.0, other.1));
    let (mut pending, mut seen) = (vec![(0, 0)], HashSet::new());
    while let Some((a, b)) = pending.pop() {
        if !seen.insert((a, b)) {
            continue;
        }
        let (left, right) = (one.get(a), other.get(b));
        pending.extend(left.filter(|step| step.1).map(|_| (a + 1, b)));
        pending.extend(right.filter(|step| step.1).map(|_| (a, b + 1)));
        match (left, right) {
            (None, None) => return true,
            (Some(left), Some(right)) if left.0.meets(right.0) => {
                pending.push((a + usize::from(!left.1), b + usize::from(!right.1)))
            }
            _ => {}
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use Type::{Date, Month, Number, Text};

    #[test]
    fn parameters_overlap_only_with_what_they_can_spell() {
        let cases: [(_, &[Type], _, &[Type], _); 8] = [
            ("/a.csv", &[], "/a.csv", &[], true),
            ("/a-*.csv", &[Text], "/a-total.csv", &[], true),
            ("/a-*.csv", &[Number], "/a-total.csv", &[], false),
            ("/a-*.csv", &[Number], "/a--2.5.csv", &[], true),
            ("/*.csv", &[Text], "/b/c.csv", &[], false),
            ("/a*.csv", &[Text], "/*b.csv", &[Text], true),
            ("/*.csv", &[Date], "/*.csv", &[Month], false),
            ("/*.csv", &[Date], "/*-*.csv", &[Month, Number], true),
        ];
        for (one, types, other, other_types, expected) in cases {
            assert_eq!(overlap((one, types), (other, other_types)), expected, "{one} and {other}");
        }
    }
}
