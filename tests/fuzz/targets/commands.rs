//! Any text as the commands of `--interactive`, given to a fresh model with each kind of key and value.

#![no_main]

envision_macros::envision_model! {
    struct Shop;
    r#"
table enum Size = "small", "large"
table Products[product] = with
  [| as product, as Price, as Size |]
  [| "kettle", 45, enum<<Size>>("small") |]
  [| "toaster", 30, enum<<Size>>("large") |]
table Sales = with
  [| as Sold, as Units |]
  [| "kettle", 2 |]
  [| "toaster", 0 |]
  [| "kettle", 5 |]
expect Sales.product = Sales.Sold
table Days[due] = with
  [| date(2024, 3, 1) as due, 1 as Load |]
  [| date(2024, 3, 2), 2 |]
table Plan = cross(Products, Days)
keep where Sales.Units > 0
start, isOpen, name, step = (date(2024, 3, 1), true, "shop", 1)
firstWeek, firstMonth = (week(start), month(start))
counter, net = (0, 0)
def dependency counter = counter + step
def dependency Sales.Amount = Sales.Units * Products.Price
def dependency Products.Total = sum(Sales.Amount)
def dependency Products.Tag = "\{name} \{Products.Size}"
def dependency Plan.Cost = Products.Price / Days.Load
def dependency total = if isOpen then sum(Products.Total) / step else 0
def dependency ends = (start + step, firstWeek + step, firstMonth + step)
def dependency gross = net + step
def dependency net = gross - step
"#
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut shop = Shop::new().expect("the script runs");
    for line in text.lines() {
        let _ = shop.model.answer(line);
    }
});
