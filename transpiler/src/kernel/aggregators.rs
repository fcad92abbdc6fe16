//! The built-in aggregators, each declared once.

use Shape::{Any, Boolean, Element, Flagset, Key, Measure, Number, Ordered, Ranvar, Text, Zedfunc};

use super::Process;
use crate::types::Type;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Aggregator {
    pub name: &'static str,
    /// Its type in the runtime's `aggregate` module.
    pub state: &'static str,
    pub parameters: &'static [Shape],
    pub group_parameters: &'static [Shape],
    pub gives: Gives,
    pub empty: Empty,
    /// A call needs `sort` or `scan`.
    pub ordered: bool,
    pub scans: bool,
    /// Blocks of lines can be aggregated apart, then merged.
    pub merges: bool,
    pub manual: &'static str,
}

/// The types that a parameter takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    Number,
    Boolean,
    Text,
    Flagset,
    Ranvar,
    Zedfunc,
    /// A number, a boolean or a text.
    Measure,
    Ordered,
    Key,
    /// What an array can hold.
    Element,
    Any,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gives {
    Number,
    Boolean,
    Ranvar,
    Argument(usize),
    Array,
}

/// The value on a group with no line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Empty {
    Default,
    One,
    True,
    FullSet,
}

impl Shape {
    pub fn accepts(self, ty: &Type) -> bool {
        let single = !matches!(ty, Type::Tuple(_));
        match self {
            Number => *ty == Type::Number,
            Boolean => *ty == Type::Boolean,
            Text => *ty == Type::Text,
            Flagset => *ty == Type::Flagset,
            Ranvar => *ty == Type::Ranvar,
            Zedfunc => *ty == Type::Zedfunc,
            Measure => matches!(ty, Type::Number | Type::Boolean | Type::Text),
            Ordered => single && ty.sorts(),
            Key => single && ty.is_key(),
            Element => ty.is_element(),
            Any => true,
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Number => "number",
            Boolean => "boolean",
            Text => "text",
            Flagset => "flagset",
            Ranvar => "ranvar",
            Zedfunc => "zedfunc",
            Measure => "number, boolean or text",
            Ordered => "ordered value",
            Key => "key",
            Element | Any => "value",
        }
    }
}

impl Aggregator {
    /// The aggregator that a script calls by this name.
    pub fn named(name: &str) -> Option<&'static Aggregator> {
        PUBLIC.iter().find(|aggregator| aggregator.name.eq_ignore_ascii_case(name))
    }

    /// The one of this name that takes these arguments.
    pub fn accepting(
        name: &str,
        arguments: &[Type],
        group_arguments: &[Type],
    ) -> Option<&'static Aggregator> {
        let is_named = |aggregator: &&Aggregator| aggregator.name.eq_ignore_ascii_case(name);
        PUBLIC.iter().filter(is_named).find(|aggregator| aggregator.accepts(arguments, group_arguments))
    }

    pub fn all() -> &'static [Aggregator] {
        PUBLIC
    }

    /// One that the compiler calls, by a name that it knows to exist.
    pub fn known(name: &str) -> &'static Aggregator {
        PUBLIC
            .iter()
            .chain(INTERNAL)
            .find(|aggregator| aggregator.name == name)
            .expect("a declared aggregator")
    }

    pub fn accepts(&self, arguments: &[Type], group_arguments: &[Type]) -> bool {
        let fit = |shapes: &[Shape], types: &[Type]| {
            shapes.len() == types.len() && shapes.iter().zip(types).all(|(shape, ty)| shape.accepts(ty))
        };
        fit(self.parameters, arguments) && fit(self.group_parameters, group_arguments)
    }

    /// The process and the type of its result, for arguments that it accepts.
    pub fn instance(&'static self, arguments: &[Type]) -> (Process, Type) {
        let open = self.parameters.iter().zip(arguments);
        let open =
            open.filter(|(shape, _)| !matches!(shape, Number | Boolean | Text | Flagset | Ranvar | Zedfunc));
        let result = match self.gives {
            Gives::Number => Type::Number,
            Gives::Boolean => Type::Boolean,
            Gives::Ranvar => Type::Ranvar,
            Gives::Argument(position) => arguments[position].clone(),
            Gives::Array => Type::Array(Box::new(arguments[0].clone())),
        };
        (Process::Builtin(self, open.map(|(_, ty)| ty.stored()).collect()), result)
    }

    pub fn signature(&self) -> String {
        let list =
            |shapes: &[Shape]| shapes.iter().map(|shape| shape.describe()).collect::<Vec<_>>().join(", ");
        match self.group_parameters {
            [] => format!("{}({})", self.name, list(self.parameters)),
            group => format!("{}({}; {})", self.name, list(self.parameters), list(group)),
        }
    }
}

const UNORDERED: Aggregator = Aggregator {
    name: "",
    state: "",
    parameters: &[],
    group_parameters: &[],
    gives: Gives::Argument(0),
    empty: Empty::Default,
    ordered: false,
    scans: true,
    merges: true,
    manual: "",
};
const COLLECTING: Aggregator = Aggregator { merges: false, ..UNORDERED };
const WHOLE: Aggregator = Aggregator { scans: false, ..COLLECTING };
const ORDERED: Aggregator = Aggregator { ordered: true, ..COLLECTING };

macro_rules! aggregators {
    ($($kind:ident $name:literal ($($shape:ident),* $(; $group:ident)?) $state:ident
        $(, $field:ident: $value:expr)* => $manual:literal;)*) => {
        &[$(Aggregator {
            name: $name,
            state: stringify!($state),
            parameters: &[$($shape),*],
            group_parameters: &[$($group)?],
            manual: $manual,
            $($field: $value,)*
            ..$kind
        }),*]
    };
}

static PUBLIC: &[Aggregator] = aggregators! {
    UNORDERED "sum"(Number) Sum => "The total.";
    UNORDERED "product"(Number) Product, empty: Empty::One => "The product; 1 on an empty group.";
    UNORDERED "count"(Boolean) Count, gives: Gives::Number => "How many are true; `count(T.*)` counts lines.";
    UNORDERED "avg"(Number) Avg => "The mean.";
    UNORDERED "ratio"(Measure) Ratio, gives: Gives::Number, empty: Empty::One
        => "The share that is true, not zero or not empty; 1 on an empty group.";
    UNORDERED "stdev"(Number) Stdev => "The standard deviation of a sample; 0 for one value.";
    UNORDERED "stdevp"(Number) Stdevp => "The standard deviation of a population.";
    UNORDERED "min"(Ordered) Min => "The least value.";
    UNORDERED "max"(Ordered) Max => "The greatest value.";
    UNORDERED "argmin"(Ordered, Any) ArgMin, gives: Gives::Argument(1)
        => "The second argument, on the first line where the first is least.";
    UNORDERED "argmax"(Ordered, Any) ArgMax, gives: Gives::Argument(1)
        => "The second argument, on the first line where the first is greatest.";
    WHOLE "median"(Ordered) Median => "The percentile at 0.5.";
    COLLECTING "percentile"(Ordered; Number) Percentile
        => "The value at this share, from 0 to 1, of the sorted values; numbers and dates are interpolated.";
    COLLECTING "nthmax"(Number; Number) NthMax => "The k-th greatest value, or the least if there are fewer.";
    WHOLE "mode"(Key) Mode => "The most frequent value; of several, the least.";
    WHOLE "distinct"(Key) Distinct, gives: Gives::Number => "How many different values there are.";
    COLLECTING "distinctapprox"(Key) Distinct, gives: Gives::Number
        => "The same as `distinct`, and it can `scan`.";
    WHOLE "entropy"(Key) Entropy, gives: Gives::Number => "The entropy of the values' frequencies, in bits.";
    UNORDERED "any"(Boolean) Any => "Whether one is true.";
    UNORDERED "all"(Boolean) All => "Whether each is true; false on an empty group.";
    UNORDERED "areSame"(Any) AreSame, gives: Gives::Boolean, empty: Empty::True => "Whether all are equal.";
    UNORDERED "same"(Any) Same => "The value that all share. Fails if two differ.";
    UNORDERED "single"(Any) Single => "The value of the only line. Fails if there are two.";
    UNORDERED "whichever"(Any) First, scans: false => "The value of the first line.";
    UNORDERED "union"(Flagset) Union => "The members of any set.";
    UNORDERED "intersection"(Flagset) Intersection, empty: Empty::FullSet
        => "The members of every set; all of 0 to 63 on an empty group.";
    ORDERED "first"(Any) First => "The first value.";
    ORDERED "last"(Any) Last => "The latest value.";
    ORDERED "concat"(Text) Concat => "The texts, end to end.";
    ORDERED "join"(Text; Text) Join => "The texts with a separator, from the first one that is not empty.";
    ORDERED "changed"(Any) Changed, gives: Gives::Boolean => "Whether the value differs from the one before.";
    ORDERED "expsmooth"(Number, Number; Number) ExpSmooth
        => "Exponential smoothing of a value by a weight, from a starting level.";
    ORDERED "consume"(Number; Number) Consume => "How much of each demand a stock serves.";
    ORDERED "partition"(Number) Partition, empty: Empty::One => "Deals the lines into parts 1 to m in turn.";
    ORDERED "sumlagged"(Number, Number) SumLagged
        => "The sum of the quantities due on this line, each given with its lag in lines.";
    ORDERED "array"(Element) ArrayOf, gives: Gives::Array => "The values, as an array from 1.";
    UNORDERED "sum"(Ranvar) RanvarSum => "The sum of independent variables.";
    UNORDERED "min"(Ranvar) RanvarMin => "The least of independent variables.";
    UNORDERED "max"(Ranvar) RanvarMax => "The greatest of independent variables.";
    UNORDERED "sum"(Zedfunc) ZedfuncSum => "The total at each integer.";
    UNORDERED "min"(Zedfunc) ZedfuncMin => "The least at each integer.";
    UNORDERED "max"(Zedfunc) ZedfuncMax => "The greatest at each integer.";
    UNORDERED "ranvar"(Number) Empirical, gives: Gives::Ranvar => "The distribution of the rounded values.";
    UNORDERED "ranvar"(Number, Number) WeightedEmpirical, gives: Gives::Ranvar => "The same, with weights.";
    UNORDERED "mixture"(Ranvar) Mixture => "One of the ranvars, taken at random.";
    UNORDERED "mixture"(Ranvar, Number) WeightedMixture => "The same, with weights.";
    WHOLE "ranvar.buckets"(Number, Number, Number) Buckets, gives: Gives::Ranvar
        => "Each weight, spread evenly from a low value to a high one.";
};

/// Those into which the line functions, and the sum of a whole table, are rewritten.
static INTERNAL: &[Aggregator] = aggregators! {
    UNORDERED "total"(Number, Any) Total => "The sum of the values, each given with its line.";
    ORDERED "dense rank"(Any) DenseRank, gives: Gives::Number => "Counts the runs of equal values.";
    ORDERED "smudge"(Any, Boolean) Smudge => "The latest value that was marked as known.";
    ORDERED "first true"(Boolean) ArgFirst => "True on the first line where its argument is.";
};
