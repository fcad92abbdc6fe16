//! Each kind of method, and what a failure leaves behind.

use std::sync::mpsc::channel;

use envision_macros::envision_model;
use envision_runtime::{Date, Error};

envision_model! {
    /// Sales by item.
    pub(crate) struct Sales;
    table enum Size = "S", "L"
    input table Items[sku] max 4 with
      Sku : text = #skus
      Price : number = #prices
      Size : enum Size = #sizes
    input table Orders expect [sku] with
      Sku : text = #ordered
      Qty : number = #quantities
    Orders.Boxes = ceiling(Orders.Qty / 10)
    Orders.Boxes = 0 where Orders.Qty < 2
    parts = 1
    def dependency Orders.Amount = Orders.Qty * Items.Price
    def dependency Items.Total = sum(Orders.Amount)
    def dependency Items.Shown = Items.Size
    def dependency boxes = sum(Orders.Boxes)
    def dependency share = sum(Items.Total) / parts
    show scalar "Lines" with count(Orders.*)
}

fn sales() -> Sales {
    Sales::new(&["hat", "cap"], &[10.0, 4.0], &["S", "L"], &["hat", "cap", "hat"], &[1.0, 2.0, 3.0]).unwrap()
}

fn message<T: std::fmt::Debug>(outcome: Result<T, Error>) -> String {
    outcome.unwrap_err().message().to_owned()
}

#[test]
fn a_change_of_one_line_computes_only_what_it_reaches() -> Result<(), Error> {
    let mut sales = sales();
    assert_eq!((sales.items_total()?, sales.tiles().to_string().contains("Lines")), (vec![40.0, 8.0], true));
    sales.set_items_price_at("cap", 5.0)?;
    assert!(!sales.items_total_is_valid());
    assert_eq!(sales.items_total_at("cap")?, 10.0);
    assert_eq!((sales.orders_amount_evaluated(), sales.items_total_evaluated()), (4, 3));

    sales.append_items(&["bag"], &[7.0], &["L"])?;
    sales.append_orders(&["bag", "bag"], &[25.0, 1.0])?;
    assert_eq!(sales.items_total()?, [40.0, 10.0, 182.0]);
    assert_eq!((sales.orders_amount_evaluated(), sales.items_total_evaluated()), (6, 4));
    assert_eq!(
        sales.orders_boxes()?,
        [0.0, 1.0, 1.0, 3.0, 0.0],
        "new lines go through the script's assignments"
    );

    sales.set_items_size_at("hat", "L")?;
    assert_eq!(sales.items_shown()?, ["L", "L", "L"]);
    Ok(())
}

#[test]
fn a_refused_change_changes_nothing() -> Result<(), Error> {
    let mut sales = sales();
    sales.share()?;
    for (outcome, words) in [
        (sales.set_items_price_at("sock", 1.0), "no line with the key 'sock'"),
        (sales.set_orders_qty_at(3, 1.0), "no such line"),
        (sales.set_items_price(&[1.0]), "has 2 lines, and cannot take 1"),
        (sales.set_parts(f64::NAN), "finite"),
        (sales.set_items_size_at("hat", "XL"), "'XL' is not a label"),
        (sales.together().set_parts(2.0).set_orders_qty_at(9, 1.0).apply(), "no such line"),
        (sales.together().set_parts(2.0).set_parts(3.0).apply(), "twice"),
        (sales.together().set_orders_qty_at(1, 2.0).set_orders_qty_at(1, 3.0).apply(), "twice"),
        (sales.append_orders(&["hat", "sock"], &[1.0, 1.0]), "sock"),
        (sales.append_orders(&["hat"], &[1.0, 1.0]), "differ in length"),
        (sales.append_orders(&["hat"], &[f64::INFINITY]), "finite"),
        (sales.append_items(&["hat"], &[1.0], &["S"]), "'hat' already"),
        (sales.append_items(&["a", "a"], &[1.0; 2], &["S"; 2]), "duplicate"),
        (sales.append_items(&["a"], &[1.0], &["XL"]), "XL"),
        (sales.append_items(&["a", "b", "c"], &[1.0; 3], &["S"; 3]), "maximum of 4"),
    ] {
        let message = message(outcome);
        assert!(message.contains(words), "{message}");
    }
    assert!(sales.share_is_valid());
    assert_eq!((sales.orders_amount()?, sales.parts()?), (vec![10.0, 8.0, 30.0], 1.0));
    Ok(())
}

#[test]
fn a_failed_evaluation_leaves_the_saved_value_if_there_is_one() -> Result<(), Error> {
    let mut sales = sales();
    sales.set_parts(0.0)?;
    assert!(sales.share().is_err() && sales.share().is_err());
    sales.set_parts(2.0)?;
    assert_eq!(sales.share()?, 24.0);
    sales.set_parts(0.0)?;
    assert!(message(sales.share()).contains("division by zero"));
    assert_eq!(sales.share()?, 24.0);

    sales.together().set_orders_qty_at(2, 1e308).set_orders_qty_at(0, 2.0).apply()?;
    assert!(message(sales.orders_amount()).contains("overflow"));
    assert_eq!(sales.orders_amount()?, [10.0, 8.0, 30.0], "not even the line before the failure is written");
    Ok(())
}

envision_model! {
    struct Triangle;
    def dependency gross = net + tax
    def dependency net = gross - tax
    def dependency tax = gross - net
    net, tax = (80, 20)
}

#[test]
fn changes_made_together_do_not_invalidate_each_other() -> Result<(), Error> {
    let mut triangle = Triangle::new()?;
    triangle.together().set_gross(50.0).set_tax(5.0).apply()?;
    assert_eq!((triangle.net()?, triangle.gross()?, triangle.tax()?), (45.0, 50.0, 5.0));
    Ok(())
}

#[test]
fn a_callback_may_set_the_model_and_outlives_the_definition() -> Result<(), Error> {
    let (mut triangle, (sender, seen)) = (Triangle::new()?, channel());
    triangle.on_net(move |triangle| {
        let net = triangle.net()?;
        sender.send(net).unwrap();
        triangle.together().set_net(net.round()).set_tax(net.round() / 4.0).apply()
    });
    triangle.set_net(39.8)?;
    assert_eq!(triangle.gross()?, 50.0);
    triangle.undefine_net();
    triangle.set_net(8.0)?;
    assert_eq!(triangle.gross()?, 10.0);
    assert_eq!(seen.try_iter().collect::<Vec<_>>(), [39.8, 8.0], "it never runs inside itself");
    Ok(())
}

envision_model! {
    struct Change;
    r#"
    input table Days[day] with
      Day : date = #days
      Open : boolean = #open
    keep where Days.Open
    Days.Hours = 8
    new = "x"
    def dependency Days.Label = "\{new} \{day} \{Days.Hours}"
    def dependency fn = (count(Days.*), new)
    "#
}

#[test]
fn filters_other_types_and_awkward_names() -> Result<(), Error> {
    let days = [1, 2, 3, 4].map(|day| Date::new(2024, 3, day).unwrap());
    let mut model = Change::new(&days[..2], &[false, true])?;
    model.append_days(&days[2..], &[true, false])?;
    model.set_days_hours_at(days[2], 4.0)?;
    model.set_new_2("y")?;
    assert_eq!(model.days_label()?, ["y 2024-03-02 8", "y 2024-03-03 4"]);
    assert_eq!(model.fn_()?, (2.0, "y".to_owned()));
    assert!(model.days_label_at(days[0]).is_err());
    Ok(())
}
