//! The rules of dependencies and of `envision_model!`, each broken once.

use envision_macros::envision_model;

// E0701 A definition stands at the top level
envision_model! {
    struct E0701;
    table Days = extend.range(7)
    where Days.N > 5
      def dependency weekend = count(Days.*)
}

// E0702 A dependency and its sources keep their types and tables
envision_model! {
    struct E0702;
    boxes = 4
    def dependency weight = boxes * 12
    boxes = "four"
}

// E0703 What a definition reads exists as long as it does
envision_model! {
    struct E0703;
    def dependency weight = boxes * 12
    crates = 4
}

// E0704 A loop does not change a dependency that it reads
envision_model! {
    struct E0704;
    table Years = extend.range(3)
    capital = 100
    def dependency interest = capital * 0.04
    each Years scan auto
      keep capital
      capital = capital + interest
}

// E0705 Constants and functions know no dependency
envision_model! {
    struct E0705;
    net = 80
    def dependency gross = net * 1.2
    def pure shipped(fee : number) with
      return gross + fee
}

// E0706 This takes the name of a dependency
envision_model! {
    struct E0706;
    net = 80
    gross = net * 1.2
    fresh = dependency.valid(gross)
}

// E0707 A cycle needs a type to start from
envision_model! {
    struct E0707;
    def dependency metres = feet * 0.3048
    def dependency feet = metres / 0.3048
}

envision_model! {
    def dependency nameless = 1
}

envision_model! {
    struct NoDependency;
    total = 1
}

envision_model! {
    struct Expression;
    input rate : number = #(1.0 + 2.0)
    def dependency double = rate * 2
}

envision_model! {
    struct Derived;
    input table Orders with
      Shop : text = #shops
    table Shops[shop] = by Orders.Shop
    def dependency Shops.Orders = count(Orders.*)
}

fn main() {
    let _ = Derived::new(&["north"]).unwrap().append_orders(&["south"]);
}
