//! The passes do happen: these tests count the steps of small plans.

use super::{Expr, Plan, Step, Work, plan};
use crate::kernel::Op;
use crate::pipeline::analyze;
use crate::source::Loader;
use crate::types::Type;

struct NoModules;

impl Loader for NoModules {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        Err(format!("no module {path}"))
    }
}

const SALES: &str = r#"
read "sales.csv" as Sales max 10m with
  Sku : text
  Day : date
  Qty : number
  Price : number
"#;

fn planned(script: &str) -> Plan {
    let analysis = analyze("test.nvn", &format!("{SALES}{script}"), &NoModules);
    plan(analysis.program.as_ref().unwrap_or_else(|| panic!("{:#?}", analysis.diagnostics)))
}

fn kernels_over<'p>(plan: &'p Plan, table: &str) -> Vec<&'p Step> {
    plan.steps.iter().filter(|step| step.kernel().is_some_and(|kernel| kernel.table == table)).collect()
}

fn calls(plan: &Plan, operation: &str) -> usize {
    plan.steps.iter().filter(|step| matches!(step.work, Work::Call(name, _) if name == operation)).count()
}

#[test]
fn a_chain_of_statements_and_its_total_are_one_kernel() {
    let plan = planned(
        r#"
Sales.Gross = Sales.Qty * Sales.Price
Sales.Net = Sales.Gross - min(Sales.Gross, 5)
Sales.Unused = Sales.Net / Sales.Qty
show scalar "Net" with sum(Sales.Net)
"#,
    );
    let kernels = kernels_over(&plan, "Sales");
    assert!(matches!(kernels[..], [Step { work: Work::Fold { .. }, .. }]), "{plan}");
}

#[test]
fn columns_that_are_shown_come_from_one_kernel() {
    let plan = planned(
        r#"
Sales.Gross = Sales.Qty * Sales.Price
Sales.Tax = Sales.Gross * 0.2
show table "Lines" with Sales.Gross, Sales.Tax, Sales.Gross + Sales.Tax
"#,
    );
    let outputs: Vec<usize> = kernels_over(&plan, "Sales").iter().map(|step| step.outputs.len()).collect();
    assert_eq!(outputs, [3], "{plan}");
}

#[test]
fn calls_with_the_same_keys_share_a_grouping_and_a_sort() {
    let plan = planned(
        r#"
Sales.Total = sum(Sales.Qty) by Sales.Sku
Sales.Running = sum(Sales.Qty) by Sales.Sku scan Sales.Day
Sales.Dearest = max(Sales.Price) by Sales.Sku scan Sales.Day
show table "Lines" with Sales.Total, Sales.Running, Sales.Dearest
"#,
    );
    assert_eq!((calls(&plan, "group"), calls(&plan, "visit")), (1, 1), "{plan}");
}

#[test]
fn a_loop_sorts_once_and_runs_in_lanes() {
    let plan = planned(
        r#"
table Breaks = extend.range(8)
Sales.Step = each Sales
  return last(Breaks.N) when (Breaks.N <= Sales.Qty) sort Breaks.N
show table "Lines" with Sales.Step
"#,
    );
    assert_eq!(calls(&plan, "members"), 1, "{plan}");
    assert!(matches!(kernels_over(&plan, "Sales")[..], [Step { lanes: Some(_), .. }]), "{plan}");
}

#[test]
fn heavy_work_on_a_table_that_may_be_short_stays_in_a_map_that_threads_share() {
    let plan = planned(
        r#"
table Skus[sku] = by Sales.Sku
Skus.Usual = median(Sales.Qty)
show scalar "Total" with sum(Skus.Usual)
"#,
    );
    let heavy = |step: &&&Step| step.kernel().is_some_and(|kernel| plan.is_heavy(&kernel.body));
    assert!(matches!(kernels_over(&plan, "Skus").iter().find(heavy), Some(Step { work: Work::Map(..), .. })));
}

#[test]
fn every_column_is_freed_once() {
    let plan = planned("show scalar \"Mean\" with avg(Sales.Qty / (sum(Sales.Qty) by Sales.Sku))\n");
    let [mut made, mut freed] = [|step: &Step| step.outputs.clone(), |step: &Step| step.frees.clone()]
        .map(|slots| plan.steps.iter().flat_map(slots).collect::<Vec<_>>());
    made.sort_unstable();
    freed.sort_unstable();
    assert_eq!(made, freed);
}

#[test]
fn arrays_move_through_tuples_calls_and_state() {
    let plan = planned(
        r#"
def pure pushed(queue : array[number], x : number) with
  return (array_addh(queue, x), x)

def process lots(qty : number) with
  keep queue = array []
  queue, latest = pushed(queue, qty)
  queue = if latest > 5 then array_reml(queue) else queue
  return latest

show scalar "Last" with lots(Sales.Qty) sort Sales.Day
"#,
    );
    for function in &plan.functions {
        let is_array = |part: &Expr| matches!(part.ty, Type::Array(_));
        let count =
            |test: fn(&Op) -> bool| function.body.count_parts(&|part| is_array(part) && test(&part.op));
        let assigned =
            function.body.count_parts(&|part| part.op == Op::Assign && is_array(&part.operands[0]));
        let places = count(|op| matches!(op, Op::Local(_) | Op::Component(_)));
        assert_eq!(count(|op| *op == Op::Take), places - assigned, "{} copies an array", function.name);
    }
}
