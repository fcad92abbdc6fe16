//! The built-in scalar functions and operators, each declared once.
//!
//! The checker, the constant folder, the emitter and `docs/functions.md` all read this table.

mod declare;
#[cfg(test)]
mod manual;
mod table;
mod uncertain;
mod whole;

pub use whole::graph_function;

use std::collections::HashMap;
use std::sync::LazyLock;

use envision_runtime::Failure;

use crate::constant::Constant;
use crate::types::Type;

/// Calls the runtime's function, or gives `None` for arguments of other types.
type Call = fn(&[Constant]) -> Option<Result<Constant, Failure>>;

/// One form of a function or of an operator.
#[derive(Debug)]
pub struct Builtin {
    /// As the manual spells it. An operator is named by its symbol, and `\{value:format}` by `:`.
    pub name: &'static str,
    pub parameters: &'static [Type],
    pub parameter_names: &'static [&'static str],
    pub result: Type,
    /// The function's name under `envision_runtime::library`. It takes texts as `&str` and all else by
    /// value, and may be generic, so that its arguments must have their exact types.
    pub path: &'static str,
    /// The function returns a `Result`.
    pub fallible: bool,
    /// The function takes the exchange rates of the run before its parameters.
    pub needs_rates: bool,
    /// A `const` definition may call it.
    pub is_const: bool,
    /// A call with more than two arguments folds this form from the left.
    pub variadic: bool,
    /// Its last parameter is the key of a random draw, which the compiler supplies.
    pub draws: bool,
    /// With none, only the compiler calls it.
    pub manual: &'static str,
    /// The heading under which the manual lists it.
    pub section: &'static str,
    call: Call,
}

impl Builtin {
    pub fn written_parameters(&self) -> &'static [Type] {
        &self.parameters[..self.parameters.len() - usize::from(self.draws)]
    }

    /// Calls the function that the compiled script would call.
    pub fn evaluate(&self, arguments: &[Constant]) -> Result<Constant, String> {
        let outcome =
            (self.call)(arguments).ok_or_else(|| format!("`{}` does not take these arguments", self.name))?;
        outcome.map_err(|failure| failure.to_string())
    }
}

/// A form is its place in the table.
impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Builtin {}

impl std::hash::Hash for Builtin {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.name, self.parameters).hash(state);
    }
}

/// Every form, in the manual's order.
fn declared() -> Vec<Builtin> {
    table::declare().into_iter().chain(uncertain::declare()).chain(whole::exchange_rates()).collect()
}

/// Every form. Those of one name are side by side.
pub fn all() -> &'static [Builtin] {
    static ALL: LazyLock<Vec<Builtin>> = LazyLock::new(|| {
        let mut all = declared();
        all.sort_by_key(|form| form.name);
        all
    });
    &ALL
}

/// The forms of a name in any letter case, or none if it is not built in.
pub fn forms(name: &str) -> &'static [Builtin] {
    static BY_NAME: LazyLock<HashMap<String, &[Builtin]>> = LazyLock::new(|| {
        all()
            .chunk_by(|a, b| a.name == b.name)
            .map(|forms| (forms[0].name.to_ascii_lowercase(), forms))
            .collect()
    });
    BY_NAME.get(&name.to_ascii_lowercase()).copied().unwrap_or_default()
}

/// Checks the format in `\{value:format}`. One that passes can print any value of the type.
pub fn check_format(ty: &Type, format: &str) -> Result<(), String> {
    let sample = match ty {
        Type::Number => Constant::Number(0.0),
        Type::Date => Constant::Date(Default::default()),
        Type::Week => Constant::Week(Default::default()),
        Type::Month => Constant::Month(Default::default()),
        _ => return Err("only a number, a date, a week or a month takes a format".into()),
    };
    let mut printers = forms(":").iter().filter(|form| form.parameters[0] == *ty);
    printers.try_for_each(|form| form.evaluate(&[sample.clone(), Constant::Text(format.into())]).map(drop))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(ty: &Type) -> Vec<Constant> {
        use envision_runtime::{Date, Month, Week, value::Flagset};
        match ty {
            Type::Number => [0.0, -1.0, 0.5, 3.0, f64::MAX, f64::MIN, 5e-324].map(Constant::Number).into(),
            Type::Boolean => vec![Constant::Boolean(true)],
            Type::Date => [Date::MIN, Date(0), Date::MAX].map(Constant::Date).into(),
            Type::Week => [Week::MIN, Week::MAX].map(Constant::Week).into(),
            Type::Month => [Month::MIN, Month::MAX].map(Constant::Month).into(),
            Type::Flagset => vec![Constant::Flagset(Flagset(u64::MAX))],
            _ => ["", "é", "1,5", "0.,0é'", "yyyy"].map(|text| Constant::Text(text.into())).into(),
        }
    }

    #[test]
    fn every_form_is_found_and_survives_extreme_arguments() {
        for form in all() {
            let same =
                forms(&form.name.to_uppercase()).iter().filter(|other| other.parameters == form.parameters);
            assert_eq!(same.collect::<Vec<_>>(), [form]);
            let is_constant = !form.parameters.iter().chain([&form.result]).any(Type::is_uncertain);
            let calls = form.parameters.iter().fold(vec![vec![]], |calls: Vec<Vec<Constant>>, ty| {
                let longer =
                    |call: Vec<_>| samples(ty).into_iter().map(move |last| [&call[..], &[last]].concat());
                calls.into_iter().flat_map(longer).collect()
            });
            for arguments in calls {
                match form.evaluate(&arguments) {
                    Ok(Constant::Number(number)) => assert!(number.is_finite(), "{}{arguments:?}", form.name),
                    Ok(_) => {}
                    Err(cause) => assert!(form.fallible || !is_constant, "{cause}"),
                }
            }
        }
    }

    #[test]
    fn signatures_come_from_the_runtime() {
        let form = &forms("tryparsenumber")[0];
        assert_eq!((&form.result, form.fallible), (&Type::Tuple(vec![Type::Boolean, Type::Number]), false));
        let pair = Constant::Tuple(vec![Constant::Boolean(true), Constant::Number(2.5)]);
        assert_eq!(form.evaluate(&[Constant::Text("2,5".into())]), Ok(pair));
        assert!(forms("nosuch").is_empty());
    }

    #[test]
    fn formats_are_checked() {
        assert_eq!(check_format(&Type::Number, "0.0%"), Ok(()));
        assert!(check_format(&Type::Number, "yyyy").is_err() && check_format(&Type::Text, "0").is_err());
    }
}
