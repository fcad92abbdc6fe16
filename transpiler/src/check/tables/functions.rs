//! The library's functions that make a table from texts or from a bill of materials.

use crate::check::{Argument, Checked, Checker, Expr};
use crate::diagnostic::Code;
use crate::syntax::ast;
use crate::types::{TableId, Type};

const BILL_LABELS: [&str; 5] = ["Item", "Part", "Quantity", "DemandId", "DemandValue"];

fn with_lines(vector: Expr) -> Argument {
    Argument::Tuple(vec![Argument::lines(vector.table), Argument::vector(vector)])
}

impl Checker<'_> {
    pub(super) fn tokens_table(&mut self, name: &str, call: &ast::Call) -> Checked<TableId> {
        self.refuse_options(call, Code::OptionOnPure)?;
        let arguments = self.all(&call.arguments, Self::expr)?;
        let ([texts, separators, units @ ..], 2..=3, []) =
            (&arguments[..], arguments.len(), &call.labelled[..])
        else {
            refuse!(
                BadCall, self.span,
                "`extend.split` takes two or three texts",
                help: "write `extend.split(T.Text, Separators.Text)`, \
                       and perhaps a list of units after those",
            );
        };
        for argument in &arguments {
            self.expect_type(argument, &Type::Text, Code::BadCall, "an argument of `extend.split`")?;
        }
        let (source, table) = (texts.table, self.new_table(name, None));
        let units = Argument::optional(units.first().cloned().map(with_lines));
        let vectors = [
            ("origin", Type::Ordinal(source), table),
            ("Token", Type::Text, table),
            ("Position", Type::Number, table),
        ];
        let arguments = vec![with_lines(texts.clone()), with_lines(separators.clone()), units];
        let [origin, token, position] = self.operate("split", arguments, Some(table), vectors);
        self.inherit(source, self.key_owners(source), &origin);
        self.add_vector("Token", token);
        self.add_vector("Position", position);
        Ok(table)
    }

    fn bill_argument(&mut self, call: &ast::Call, label: &str, ty: Option<Type>) -> Checked<Expr> {
        let mut given =
            call.labelled.iter().filter(|(name, _)| name.is(label)).flat_map(|(_, values)| values);
        let (Some(value), None) = (given.next(), given.next()) else {
            refuse!(
                BadCall, self.span,
                "`extend.billOfMaterials` takes one `{label}:`",
                help: "give each of `Item:`, `Part:`, `Quantity:`, `DemandId:` and `DemandValue:` once",
            );
        };
        let value = self.expr(value)?;
        match ty {
            Some(ty) => self.expect_type(&value, &ty, Code::BadCall, &format!("`{label}:`"))?,
            None => self.check_key_types(std::slice::from_ref(&value))?,
        }
        Ok(value)
    }

    /// Brings some arguments to one table, and gives the item of each of its lines.
    fn under_items(&mut self, arguments: &mut [Expr; 2], items: TableId, role: &str) -> Checked<Expr> {
        let span = arguments[0].span.to(arguments[1].span);
        let Some(table) = self.common_table(arguments, span)?.filter(|&table| self.reaches(items, table))
        else {
            let items = self.table_name(items);
            refuse!(
                BadCall, arguments[0].span,
                "{role} must be in one table, each line of which belongs to a line of `{items}`",
                help: "link that table to `{items}` with `expect`",
            );
        };
        self.unify(arguments, span)?;
        self.follow(Expr::line(items, span), table)
    }

    pub(super) fn needs_table(&mut self, name: &str, call: &ast::Call) -> Checked<TableId> {
        self.refuse_options(call, Code::OptionOnPure)?;
        let unknown =
            call.labelled.iter().find(|(label, _)| !BILL_LABELS.iter().any(|known| label.is(known)));
        if let Some(span) =
            call.arguments.first().map(|argument| argument.span).or(unknown.map(|(label, _)| label.span))
        {
            refuse!(
                BadCall, span,
                "`extend.billOfMaterials` has no such argument",
                help: "its arguments are labelled `Item:`, `Part:`, `Quantity:`, \
                       `DemandId:` and `DemandValue:`",
            );
        }
        let names = self.bill_argument(call, "Item", Some(Type::Text))?;
        let mut bill = [
            self.bill_argument(call, "Part", Some(Type::Text))?,
            self.bill_argument(call, "Quantity", Some(Type::Number))?,
        ];
        let mut demand = [
            self.bill_argument(call, "DemandId", None)?,
            self.bill_argument(call, "DemandValue", Some(Type::Number))?,
        ];
        let items = names.table;
        if names.is_scalar() {
            refuse!(
                BadCall, names.span,
                "`Item:` is a vector, with the name of each item",
                help: "write `Item: Items.Name`",
            );
        }
        let assemblies = self.under_items(&mut bill, items, "`Part:` and `Quantity:`")?;
        let demanded = self.under_items(&mut demand, items, "`DemandId:` and `DemandValue:`")?;
        let ([parts, quantities], [tags, amounts]) = (bill, demand);
        let table = self.new_table(name, None);
        let vectors = [
            ("leaf", Type::Ordinal(items), table),
            ("demand", Type::Ordinal(tags.table), table),
            ("Quantity", Type::Number, table),
        ];
        let lines = |of: &Expr| vec![Argument::lines(of.table), Argument::links(of.clone())];
        let arguments = vec![
            with_lines(names),
            Argument::Tuple(
                [lines(&assemblies), vec![Argument::vector(parts), Argument::vector(quantities)]].concat(),
            ),
            Argument::Tuple([lines(&demanded), vec![Argument::vector(amounts)]].concat()),
        ];
        let [leaf, origin, quantity] = self.operate("explode", arguments, Some(table), vectors);
        self.inherit(items, self.key_owners(items), &leaf);
        self.add_vector("DemandId", tags.on(origin));
        self.add_vector("Quantity", quantity);
        Ok(table)
    }
}
