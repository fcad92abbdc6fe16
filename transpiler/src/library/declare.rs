//! The macro behind the table. Rust checks each declaration against the runtime's function, and
//! takes from it the type of the result and whether it can fail.

use envision_runtime::value::{Flagset, Text};
use envision_runtime::{Date, Failure, Month, Ranvar, Week, Zedfunc};

use crate::constant::Constant;
use crate::types::Type;

/// What a function of the runtime returns.
pub trait Outcome {
    const FALLIBLE: bool = false;
    fn ty() -> Type;
    fn constant(self) -> Result<Constant, Failure>;
}

macro_rules! outcomes {
    ($($variant:ident($value:ty)),*) => {$(
        impl Outcome for $value {
            fn ty() -> Type {
                Type::$variant
            }

            fn constant(self) -> Result<Constant, Failure> {
                Ok(Constant::$variant(self))
            }
        }
    )*};
}

outcomes!(Number(f64), Boolean(bool), Text(Text), Date(Date), Week(Week), Month(Month), Flagset(Flagset));

impl Outcome for u32 {
    fn ty() -> Type {
        Type::LINE
    }

    fn constant(self) -> Result<Constant, Failure> {
        Ok(Constant::Line(self))
    }
}

macro_rules! never_constant {
    ($($variant:ident),*) => {$(
        impl Outcome for $variant {
            fn ty() -> Type {
                Type::$variant
            }

            fn constant(self) -> Result<Constant, Failure> {
                envision_runtime::fail!("no constant holds this value")
            }
        }
    )*};
}

never_constant!(Ranvar, Zedfunc);

impl<A: Outcome, B: Outcome> Outcome for (A, B) {
    fn ty() -> Type {
        Type::Tuple(vec![A::ty(), B::ty()])
    }

    fn constant(self) -> Result<Constant, Failure> {
        Ok(Constant::Tuple(vec![self.0.constant()?, self.1.constant()?]))
    }
}

impl<T: Outcome> Outcome for Result<T, Failure> {
    const FALLIBLE: bool = true;

    fn ty() -> Type {
        T::ty()
    }

    fn constant(self) -> Result<Constant, Failure> {
        self?.constant()
    }
}

/// The type of a call's result, and whether it can fail.
pub fn signature<R: Outcome>(_call: fn(&[Constant]) -> Option<R>) -> (Type, bool) {
    (R::ty(), R::FALLIBLE)
}

/// Takes a parameter's value out of a constant, or returns `None`.
macro_rules! argument {
    (Ranvar, $constant:ident) => {
        None::<&envision_runtime::Ranvar>.zip(Some($constant))?.0
    };
    (Zedfunc, $constant:ident) => {
        None::<&envision_runtime::Zedfunc>.zip(Some($constant))?.0
    };
    (Path, $constant:ident) => {
        argument!(Text, $constant)
    };
    (Text, $constant:ident) => {{
        let Constant::Text(text) = $constant else { return None };
        text.as_str()
    }};
    ($variant:ident, $constant:ident) => {{
        let Constant::$variant(value) = $constant else { return None };
        *value
    }};
}

/// Builds the table from sections of `"name" [flags] = function(parameter: Type) | ..., "manual";`.
macro_rules! builtins {
    ($($section:literal {$(
        $name:literal $flags:tt = $($function:ident($($parameter:ident: $ty:ident),*))|+, $manual:literal;
    )*})*) => {
        vec![$($($({
            static PARAMETERS: &[Type] = &[$(Type::$ty),*];
            fn call(arguments: &[Constant]) -> Option<impl Outcome + use<>> {
                let [$($parameter),*] = arguments else { return None };
                Some(envision_runtime::library::$function($(argument!($ty, $parameter)),*))
            }
            let (result, fallible) = signature(call);
            Builtin {
                name: $name,
                parameters: PARAMETERS,
                parameter_names: &[$(stringify!($parameter)),*],
                result,
                path: stringify!($function),
                fallible,
                needs_rates: false,
                is_const: stringify!($flags).contains("const"),
                variadic: stringify!($flags).contains("variadic"),
                draws: stringify!($flags).contains("draws"),
                manual: $manual,
                section: $section,
                call: |arguments| call(arguments).map(Outcome::constant),
            }
        },)+)*)*]
    };
}

pub(super) use {argument, builtins};
