//! The rules of tables, each broken once.

#![deny(deprecated)]

use envision_macros::envision;

fn main() {
    // E0201 An ordinal is not a number
    let _ = envision! {
        table T[t] = extend.range(3)
        T.Next = t + 1
    };

    // E0202 A table reads only the dimensions that it holds
    let _ = envision! {
        table Skus[sku] = with
          [| "cap" as Sku |]
        table Sales = with
          [| "cap" as Ref |]
        Sales.IsCap = Sales.sku == "cap"
    };

    // E0203 A primary dimension is not assigned
    let _ = envision! {
        table Skus[sku] = with
          [| "cap" as Sku |]
        Skus.Sku = uppercase(sku)
    };

    // E0204 Two dimensions have two names
    let _ = envision! {
        table Skus[id] = with
          [| "cap" as Id |]
        table Stores[id] = with
          [| "Lyon" as Id |]
    };

    // E0205 A value flows only to tables downstream
    let _ = envision! {
        table Sales = extend.range(6)
        table Packs[pack] = by ceiling(Sales.N / 3)
        Packs.Qty = Sales.N
    };

    // E0206 A broadcast follows one chain
    let _ = envision! {
        table Regions[region] = with
          [| "north" as Region, 0.2 as Tax |]
        table Stores[store] = with
          [| "Lille" as Store, "north" as Region |]
        table Vendors[vendor] = with
          [| "Acme" as Vendor, "north" as Region |]
        table Moves = with
          [| "Lille" as Store, "Acme" as Vendor |]
        Moves.Tax = Regions.Tax
    };

    // E0207 A table is defined above its use
    let _ = envision! {
        Weeks.Demand = 10
    };

    // E0208 Operands have a common table
    let _ = envision! {
        table Sizes = extend.range(3)
        table Colours = extend.range(4)
        _ = Sizes.N * Colours.N
    };

    // E0209 One cross table fits the operands
    let _ = envision! {
        table A = extend.range(2)
        table B = extend.range(3)
        table AB = cross(A, B)
        table BA = cross(B, A)
        AB.X = A.N * B.N
    };

    // E0210 Both sides of `in` have one type
    let _ = envision! {
        table Skus = extend.range(3)
        table Recalls = with
          [| "2" as Code |]
        Skus.Recalled = Skus.N in Recalls.Code
    };

    // E0211 A lookup's keys match the table's primary dimension
    let _ = envision! {
        table Prices = with
          [| "cap" as Sku, 12 as Price |]
        price = Prices.Price["cap"]
    };

    // E0212 A lookup's default has the vector's type
    let _ = envision! {
        table Prices[sku] = with
          [| "cap" as Sku, 12 as Price |]
        price = Prices.Price["hat"] default "unknown"
    };

    // E0213 The first row names the columns
    let _ = envision! {
        table Prices = with
          [| "cap", 12 |]
          [| "hat", 30 |]
    };

    // E0214 All rows have the same shape
    let _ = envision! {
        table Prices = with
          [| "cap" as Sku, 12 as Price |]
          [| "hat" |]
    };

    // E0215 A table's block only makes rows
    let _ = envision! {
        table Prices = with
          [| "cap" as Sku, 12 as Price |]
          show scalar "Tax" with 0.2
    };

    // E0216 A filter's condition is a boolean vector
    let _ = envision! {
        table T = extend.range(5)
        detailed = true
        where detailed
          show table "Lines" with T.N
    };

    // E0217 What a filter made for some lines ends with it
    let _ = envision! {
        table T = extend.range(5)
        where T.N > 2
          T.Rate = 0.1
        show table "Rates" with T.Rate
    };

    // E0218 A vector keeps its type under a filter
    let _ = envision! {
        table T = extend.range(5)
        T.Size = T.N
        where T.N > 3
          T.Size = "large"
    };

    // E0219 A link names another table's dimension
    let _ = envision! {
        table Skus = with
          [| "cap" as Sku |]
        table Sales = with
          [| "cap" as Ref |]
        expect Sales.sku = Sales.Ref
    };

    // E0220 A link from plain values says what to do with unknown ones
    let _ = envision! {
        table Skus[sku] = with
          [| "cap" as Sku |]
        table Sales = with
          [| "cap" as Ref |]
        Sales.sku = Sales.Ref
    };

    // E0221 A link's values have the dimension's type
    let _ = envision! {
        table Skus[sku] = with
          [| "101" as Sku |]
        table Sales = with
          [| 101 as Ref |]
        expect Sales.sku = Sales.Ref
    };

    // E0222 `delete T.d` removes a link that `T` has
    let _ = envision! {
        table Sales = extend.range(6)
        table Packs[pack] = by ceiling(Sales.N / 3)
        table Units = extend.range(Sales.N)
        delete Units.pack
    };

    // E0223 A cross table has two different, plain factors
    let _ = envision! {
        table Towns = extend.range(3)
        table Trips = cross(Towns, Towns)
    };

    // E0224 The right factor of a cross table is small
    let _ = envision! {
        table Sales = extend.range(5m)
        table Rates = extend.range(3)
        table Cases = cross(Rates, Sales)
    };

    // E0225 Two tables are crossed once
    let _ = envision! {
        table Sizes = extend.range(3)
        table Colours = extend.range(4)
        table Variants = cross(Sizes, Colours)
        table Prices = cross(Sizes, Colours)
    };

    // E0226 The keys of a join agree
    let _ = envision! {
        table Orders = extend.range(3)
        table Parcels = with
          [| "2" as Ref |]
        table Sent = cross(Orders, Parcels) by Parcels.Ref at Orders.N
    };

    // E0227 A size limit is a constant whole number
    let _ = envision! {
        table T max 100 .. 10 = extend.range(5)
    };

    // E0228 A small table has a limit that fits its vectors
    let _ = envision! {
        table T small 10m = extend.range(5)
        T.Name = r"Bin \{T.N}"
    };

    // E0229 `extend.range` takes a number
    let _ = envision! {
        table Weeks = extend.range("52")
    };

    // E0230 A table function is the right side of a `table` statement
    let _ = envision! {
        total = sum(extend.range(10))
    };
}
