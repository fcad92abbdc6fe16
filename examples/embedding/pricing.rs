//! Searches for each product's best price, by asking a live model what each one would earn.

use envision_macros::envision_model;
use envision_runtime::Error;

envision_model! {
    struct Pricing;
    input table Products[product] with
      Product : text = #products
      ListPrice : number = #list_prices
      Cost : number = #costs
    input table Sales expect [product] with
      Product : text = #sold
      Units : number = #units

    Products.Price = Products.ListPrice
    def dependency Sales.Demand = Sales.Units * (Products.ListPrice / Products.Price) ^ 3
    def dependency Products.Profit = sum(Sales.Demand) * (Products.Price - Products.Cost)
    def dependency profit = sum(Products.Profit)
}

const PRODUCTS: [&str; 2] = ["kettle", "toaster"];

fn pricing() -> Result<Pricing, Error> {
    Pricing::new(
        &PRODUCTS,
        &[45.0, 30.0],
        &[26.0, 22.0],
        &["kettle", "toaster", "kettle"],
        &[120.0, 200.0, 90.0],
    )
}

/// Each try computes only the sales of this product.
fn set_best_price(pricing: &mut Pricing, product: &str) -> Result<f64, Error> {
    let mut best = (f64::MIN, 0.0);
    for price in (20..=60).map(f64::from) {
        pricing.set_products_price_at(product, price)?;
        let profit = pricing.products_profit_at(product)?;
        if profit > best.0 {
            best = (profit, price);
        }
    }
    pricing.set_products_price_at(product, best.1)?;
    Ok(best.1)
}

fn main() -> Result<(), Error> {
    let mut pricing = pricing()?;
    println!("profit at list prices: {:.0}", pricing.profit()?);
    for product in PRODUCTS {
        println!("best price of a {product}: {}", set_best_price(&mut pricing, product)?);
    }
    println!("profit at those prices: {:.0}", pricing.profit()?);
    Ok(())
}

#[test]
fn with_this_demand_the_best_price_is_half_over_the_cost() -> Result<(), Error> {
    let mut pricing = pricing()?;
    assert_eq!(PRODUCTS.map(|product| set_best_price(&mut pricing, product)), [Ok(39.0), Ok(33.0)]);
    main()
}
