//! Functions whose arguments lie in several tables, each table playing a role.

use Role::{Censored, Events, Items, Orders, Periods, Segments, Settings, Stores};
use Type::{Date, Number, Ranvar, Zedfunc};

use crate::check::calls::full_name;
use crate::check::refusal::suggesting;
use crate::check::{Argument, Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::source::Span;
use crate::syntax::ast::{self, Call};
use crate::types::{TableId, Type};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Items,
    Events,
    Censored,
    Periods,
    Segments,
    Orders,
    Stores,
    Settings,
}

#[derive(Debug, Clone, Copy)]
enum Need {
    Required,
    /// With this number, or else the type's default.
    Default(f64),
    /// The arguments of its role are all given, or none is.
    WithRole,
}

/// Those of one role are in the order in which the runtime takes them.
type Parameter = (&'static str, Role, Type, Need);

const DAYS: &[Parameter] = &[
    ("start", Items, Date, Need::Required),
    ("end", Items, Date, Need::Required),
    ("date", Events, Date, Need::Required),
    ("quantity", Events, Number, Need::Required),
    ("censoredDemandDate", Censored, Date, Need::WithRole),
];
const WINDOW: &[Parameter] =
    &[("horizon", Items, Number, Need::Required), ("step", Items, Number, Need::Default(1.0))];
const PERIODIC: &[Parameter] = &[("horizon", Items, Ranvar, Need::Required)];
const BREAKS: &[Parameter] = &[
    ("the start price", Items, Number, Need::Required),
    ("the quantity", Events, Number, Need::Required),
    ("the price", Events, Number, Need::Required),
];
const DEMAND: &[Parameter] = &[
    ("Dispersion", Items, Number, Need::Required),
    ("Alpha", Items, Number, Need::Required),
    ("TimeIndex", Periods, Number, Need::Required),
    ("Baseline", Periods, Number, Need::Required),
    ("Samples", Settings, Number, Need::Default(2500.0)),
    ("Seed", Settings, Number, Need::Default(0.0)),
];
const SEGMENTS: &[Parameter] = &[
    ("Start", Segments, Ranvar, Need::Required),
    ("Duration", Segments, Ranvar, Need::Required),
    ("FixedStart", Segments, Number, Need::Default(0.0)),
];
const REWARD: &[Parameter] = &[
    ("StockOnHand", Items, Number, Need::Required),
    ("LeadTime", Items, Ranvar, Need::Default(0.0)),
    ("NumLeadTime", Items, Number, Need::Default(0.0)),
    ("StepOfReorder", Items, Number, Need::Required),
    ("StockOffHand", Items, Zedfunc, Need::Default(0.0)),
    ("ArrivalTime", Orders, Ranvar, Need::WithRole),
    ("StockOnOrder", Orders, Number, Need::WithRole),
];
const STORES: &[Parameter] = &[("StockOnHand", Stores, Number, Need::Required)];

/// A function's operation in the runtime, and its parameters.
fn declaration(name: &str) -> Option<(&'static str, Vec<Parameter>)> {
    let (operation, parameters): (_, [&[Parameter]; 2]) = match name {
        "pricebrk.f" | "pricebrk.m" => ("price_breaks", [BREAKS, &[]]),
        "ranvar.segment" => ("window_totals", [DAYS, WINDOW]),
        "ranvar.periodicr" => ("periodic_totals", [DAYS, PERIODIC]),
        "actionrwd.demand" => ("action_demand", [DEMAND, &[]]),
        "actionrwd.segment" => ("action_segment", [DEMAND, SEGMENTS]),
        "actionrwd.reward" => ("action_reward", [DEMAND, REWARD]),
        "actionrwd.dampen" => ("action_dampen", [DEMAND, STORES]),
        _ => return None,
    };
    Some((operation, parameters.concat()))
}

pub(in crate::check) fn takes_roles(name: &str) -> bool {
    declaration(name).is_some()
}

/// The arguments of one role, in its table.
struct Cast {
    table: TableId,
    vectors: Vec<Expr>,
}

impl Checker<'_> {
    pub(in crate::check) fn call_with_roles(&mut self, call: &Call, span: Span) -> Checked<Expr> {
        let name = full_name(&call.function);
        let (operation, parameters) = declaration(&name).expect("a function that takes roles");
        if self.around.routine.is_some() || !self.around.loops.is_empty() {
            refuse!(
                RoleTables, span,
                "`{name}` works on whole tables, and cannot stand in a loop or a function",
                help: "call it before, and use its result here",
            );
        }
        self.refuse_options(call, Code::OptionOnPure)?;
        let written = match (operation, &call.arguments[..]) {
            ("price_breaks", [price, quantity, lower]) if call.labelled.is_empty() => {
                vec![Some(price), Some(quantity), Some(lower)]
            }
            ("price_breaks", _) => refuse!(
                BadCall, span,
                "`{name}` takes three numbers, by position",
                help: "write `{name}(Items.Price, Breaks.Quantity, Breaks.Price)`",
            ),
            _ => match_labels(&name, call, &parameters, span)?,
        };
        let mut values = Vec::new();
        for ((label, role, ty, need), written) in parameters.iter().zip(written) {
            let value = match (written, need) {
                (Some(written), _) => self.floating(written)?,
                (None, Need::Default(number)) if *ty == Number => Expr::number(*number, span),
                (None, Need::Default(_)) => Expr::default_of(ty, span),
                (None, _) => continue,
            };
            let what = if label.contains(' ') { label.to_string() } else { format!("`{label}`") };
            self.expect_type(&value, ty, Code::BadCall, &what)?;
            values.push((*role, value));
        }
        self.run_roles(&name, operation, &values, span)
    }

    fn run_roles(
        &mut self,
        name: &str,
        operation: &'static str,
        values: &[(Role, Expr)],
        span: Span,
    ) -> Checked<Expr> {
        let Cast { table, vectors } = self.cast(Items, values, TableId::SCALAR, span)?;
        let items = self.items(table, vectors);
        let downstream = |this: &mut Self, role: Role| -> Checked<Option<(TableId, Argument)>> {
            let cast = this.cast(role, values, table, span)?;
            let Some(first) = cast.vectors.first() else { return Ok(None) };
            let link = this.role_link(table, cast.table, first.span)?;
            Ok(Some((
                cast.table,
                Argument::Tuple(vec![Argument::lines(cast.table), link, Argument::vectors(cast.vectors)]),
            )))
        };
        let optional =
            |role: Option<(TableId, Argument)>| Argument::optional(role.map(|(_, argument)| argument));
        let (arguments, ty, output) = if let Some((_, events)) = downstream(self, Events)? {
            match operation {
                "price_breaks" => (vec![items, events, Argument::flag(name.ends_with('m'))], Zedfunc, table),
                _ => (vec![items, events, optional(downstream(self, Censored)?)], Ranvar, table),
            }
        } else {
            let (periods, series) = downstream(self, Periods)?.expect("the periods are required");
            let settings = self.cast(Settings, values, TableId::SCALAR, span)?;
            if settings.table != TableId::SCALAR {
                refuse!(
                    RoleTables, span,
                    "`Samples` and `Seed` are single values",
                    help: "aggregate the vector, as with `max(..)`",
                );
            }
            let demand = Argument::Tuple(
                [items, series]
                    .into_iter()
                    .chain(settings.vectors.into_iter().map(Argument::scalar))
                    .collect(),
            );
            if let Some((segments, argument)) = downstream(self, Segments)? {
                (vec![demand, argument], Ranvar, segments)
            } else if operation == "action_reward" {
                let arguments = vec![demand, optional(downstream(self, Orders)?)];
                let results = self.operate(
                    operation,
                    arguments,
                    None,
                    [("uncovered", Ranvar, table), ("holding", Zedfunc, table)],
                );
                return Ok(Expr::tuple(results.into(), span));
            } else if let Some(stock) = self.cast(Stores, values, TableId::SCALAR, span)?.vectors.pop() {
                if stock.table == table {
                    refuse!(
                        RoleTables, stock.span,
                        "`StockOnHand` must be a vector of the stores, and this is one of the items",
                        help: "the items are the table of `Dispersion` and `Alpha`",
                    );
                }
                (
                    vec![demand, self.role_link(stock.table, periods, stock.span)?, Argument::vector(stock)],
                    Zedfunc,
                    table,
                )
            } else {
                (vec![demand], Ranvar, periods)
            }
        };
        let [result] = self.operate(operation, arguments, None, [(name, ty, output)]);
        Ok(result.at(span))
    }

    /// A role whose arguments are all scalars has a line for each line of `items`.
    fn cast(&mut self, role: Role, values: &[(Role, Expr)], items: TableId, span: Span) -> Checked<Cast> {
        let mut vectors: Vec<Expr> =
            values.iter().filter(|(own, _)| *own == role).map(|(_, value)| value.clone()).collect();
        Ok(match self.unify(&mut vectors, span)? {
            TableId::SCALAR => {
                Cast { table: items, vectors: vectors.into_iter().map(|value| value.spread(items)).collect() }
            }
            table => Cast { table, vectors },
        })
    }

    fn role_link(&self, upstream: TableId, table: TableId, span: Span) -> Checked<Argument> {
        if !self.reaches(upstream, table) {
            let (upstream, table) = (self.table_name(upstream), self.table_name(table));
            refuse!(
                RoleTables, span,
                "each line of `{table}` must belong to one line of `{upstream}`",
                help: "give `{table}` the dimension of `{upstream}`, with `expect`",
            );
        }
        Ok(Argument::links(self.follow(Expr::line(upstream, span), table)?))
    }
}

/// What the call gives for each parameter.
fn match_labels<'c>(
    name: &str,
    call: &'c Call,
    parameters: &[Parameter],
    span: Span,
) -> Checked<Vec<Option<&'c ast::Expr>>> {
    let labels = || parameters.iter().map(|(label, ..)| *label);
    let known = labels().map(|label| format!("`{label}`")).collect::<Vec<_>>().join(", ");
    if let Some(argument) = call.arguments.first() {
        refuse!(
            NamedArguments, argument.span,
            "`{name}` takes its arguments by name",
            help: "write `Name: value`, with the names {known}",
        );
    }
    let mut written = vec![None; parameters.len()];
    for (label, values) in &call.labelled {
        let text = &label.text;
        let Some(position) = labels().position(|known| known.eq_ignore_ascii_case(text)) else {
            let error = diagnostic!(
                NamedArguments, label.span,
                "`{name}` has no argument `{text}`",
                help: "its arguments are {known}",
            );
            return Err(suggesting(error, text, labels()).into());
        };
        match &values[..] {
            [value] if written[position].replace(value).is_none() => {}
            _ => refuse!(NamedArguments, label.span, "`{text}` takes one value", help: "remove the others"),
        }
    }
    let given = |test: &dyn Fn(&Parameter) -> bool| {
        parameters.iter().zip(&written).any(|(own, value)| value.is_some() && test(own))
    };
    for ((label, role, _, need), _) in parameters.iter().zip(&written).filter(|(_, value)| value.is_none()) {
        match need {
            Need::Required => {
                refuse!(
                    NamedArguments, span,
                    "`{name}` needs the argument `{label}`",
                    help: "its arguments are {known}",
                )
            }
            Need::WithRole if given(&|other| other.1 == *role) => {
                refuse!(
                    NamedArguments, span,
                    "`{name}` needs `{label}` too",
                    help: "`ArrivalTime` and `StockOnOrder` go together",
                )
            }
            _ if *label == "LeadTime" && !given(&|other| other.0 == "NumLeadTime") => {
                refuse!(
                    NamedArguments, span,
                    "`{name}` needs a lead time",
                    help: "give `LeadTime` a ranvar, or `NumLeadTime` a number",
                )
            }
            _ => {}
        }
    }
    Ok(written)
}
