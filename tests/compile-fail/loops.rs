//! The rules of `loop`, `each` and `for`, each broken once.

#![deny(deprecated)]

use envision_macros::envision;

fn main() {
    // E0401 A `loop` repeats a constant number of times, 10 at most
    let _ = envision! {
        balance = 100
        loop 12
          balance = balance * 1.01
    };

    // E0402 A `loop` shows nothing
    let _ = envision! {
        balance = 100
        loop 3
          balance = balance * 1.01
          show scalar "Balance" with balance
    };

    // E0403 A `loop` declares nothing new
    let _ = envision! {
        total = 0
        loop 3
          table T = extend.range(4)
          total = total + sum(T.N)
    };

    // E0404 A `for` header pairs a new name with a vector
    let _ = envision! {
        table T = extend.range(4)
        T.Below = for T.Own in T.N
          return count(T.N < T.Own)
    };

    // E0405 The vectors of a `for` header share a table
    let _ = envision! {
        table Sizes = extend.range(3)
        table Colours = extend.range(4)
        total = 0
        for size in Sizes.N, colour in Colours.N scan auto
          keep total
          total = total + size * colour
    };

    // E0406 `each` names a table with lines to go through
    let _ = envision! {
        table T = extend.range(4)
        T.Double = each Scalar
          return 2 * T.N
    };

    // E0407 A loop with `keep` has a `scan`
    let _ = envision! {
        table T = extend.range(4)
        total = 0
        T.SoFar = each T
          keep total
          total = total + T.N
          return total
    };

    // E0408 A loop with `scan` has a `keep`
    let _ = envision! {
        table T = extend.range(4)
        T.Double = each T scan T.N
          return 2 * T.N
    };

    // E0409 A loop's `scan` key orders its own lines
    let _ = envision! {
        table Orders = extend.range(4)
        table Stores = extend.range(2)
        total = 0
        each Orders scan Stores.N
          keep total
          total = total + Orders.N
    };

    // E0410 `keep` comes first in a loop's body
    let _ = envision! {
        table T = extend.range(4)
        total = 0
        each T scan auto
          double = 2 * T.N
          keep total
          total = total + double
    };

    // E0411 A loop keeps a variable that exists
    let _ = envision! {
        table T = extend.range(4)
        each T scan auto
          keep total = 0
          total = total + T.N
    };

    // E0412 A kept vector is in a small table
    let _ = envision! {
        table Rounds = extend.range(4)
        table Bins = extend.range(5m)
        Bins.Load = 0
        for n in Rounds.N scan auto
          keep Bins.Load
          Bins.Load = Bins.Load + n
    };

    // E0413 A loop assigns an outer variable only if it keeps it
    let _ = envision! {
        table T = extend.range(4)
        total = 0
        T.SoFar = each T
          total = total + T.N
          return total
    };

    // E0414 A kept variable keeps its type
    let _ = envision! {
        table T = extend.range(4)
        list = 0
        each T scan auto
          keep list
          list = r"\{list} \{T.N}"
    };

    // E0415 A loop's own variables end with the iteration
    let _ = envision! {
        table T = extend.range(4)
        T.Next = each T
          double = 2 * T.N
          return double + 1
        show scalar "Last double" with double
    };

    // E0416 A loop has a result
    let _ = envision! {
        table T = extend.range(4)
        each T
          double = 2 * T.N
    };

    // E0417 A loop's `return` comes last, with a value for each target
    let _ = envision! {
        table T = extend.range(4)
        T.Double, T.Square = each T
          return 2 * T.N
    };

    // E0418 Returning a vector needs a cross table
    let _ = envision! {
        table Skus = extend.range(3)
        table Weeks = extend.range(4)
        table Plan = cross(Weeks, Skus)
        Plan.Qty = for rate in Skus.N
          return rate * Weeks.N
    };

    // E0419 A loop with `when` returns nothing
    let _ = envision! {
        table T = extend.range(4)
        total = 0
        T.SoFar = each T scan auto when T.N > 2
          keep total
          total = total + T.N
          return total
    };

    // E0420 A loop's `when` is one boolean, known before the body
    let _ = envision! {
        table T = extend.range(4)
        total = 0
        for n in T.N scan auto when T.N > 2
          keep total
          total = total + n
    };

    // E0421 The `when` of an `each` reads no kept variable
    let _ = envision! {
        table Orders = extend.range(4)
        stock = 5
        each Orders scan auto when stock > 0
          keep stock
          stock = stock - Orders.N
    };

    // E0422 A loop's body holds assignments and inner loops
    let _ = envision! {
        table T = extend.range(4)
        T.Below = for n in T.N
          where T.N < n
            below = sum(T.N)
          return below
    };

    // E0423 A loop's body maps, broadcasts, looks up and aggregates
    let _ = envision! {
        table Skus = extend.range(4)
        table Recalls = extend.range(2)
        Skus.Recalled = for n in Skus.N
          return n in Recalls.N
    };

    // E0424 A loop's body broadcasts between small tables
    let _ = envision! {
        table Sales = extend.range(5m)
        Sales.Kind = Sales.N mod 3
        table Kinds[k] max 3 = by Sales.Kind
        Kinds.Rate = k / 10
        Kinds.Tax = for own in k
          Sales.Tax = Sales.N * Kinds.Rate
          return sum(Sales.Tax) by Sales.Kind at own
    };

    // E0425 A loop's body adds no dimension
    let _ = envision! {
        table Skus[sku] = with
          [| "cap" as Sku, 12 as Price |]
        table Sales = with
          [| "cap" as Ref, 2 as Qty |]
        table Rates = extend.range(3)
        Rates.Tax = for rate in Rates.N
          expect Sales.sku = Sales.Ref
          return sum(Sales.Qty * rate / 100)
    };

    // E0426 A lookup in a loop's body stays within small tables
    let _ = envision! {
        table Lines = extend.range(5m)
        table Prices[id] = by Lines.N
        Prices.Price = id / 100
        table Orders = extend.range(4)
        Orders.Cost = for n in Orders.N
          return 2 * Prices.Price[n]
    };

    // E0427 A lookup's key is known before the loop
    let _ = envision! {
        table Prices[id] = with
          [| 2 as Id, 12 as Price |]
        table T = extend.range(4)
        T.Next = for n in T.N
          return Prices.Price[n + 1]
    };

    // E0428 An aggregation in a loop's body reads a small table
    let _ = envision! {
        table Sales = extend.range(5m)
        Sales.Sku = Sales.N mod 100
        table Skus = extend.range(100)
        Skus.Sold = for n in Skus.N
          return sum(Sales.N) when (Sales.Sku == n)
    };

    // E0429 An aggregation's keys are known before the loop
    let _ = envision! {
        table Sales = extend.range(9)
        table Skus = extend.range(4)
        Skus.Next = for n in Skus.N
          return count(Sales.*) by Sales.N at (n + 1)
    };

    // E0430 A loop matches large tables by one key
    let _ = envision! {
        table Moves = extend.range(5m)
        table Lanes = with
          [| 1 as From, 2 as To |]
        Lanes.Out, Lanes.In = for origin in Lanes.From, end in Lanes.To
          sent = count(Moves.*) by Moves.N at origin
          received = count(Moves.*) by Moves.N at end
          return (sent, received)
    };

    // E0431 A loop that matches a large table scans by that key
    let _ = envision! {
        table Sales = extend.range(5m)
        table Skus = extend.range(4)
        total = 0
        for n in Skus.N scan Skus.N desc
          keep total
          total = total + count(Sales.*) by Sales.N at n
    };

    // E0432 An `each` does not see tables downstream of its own
    let _ = envision! {
        table Orders = extend.range(4)
        table Lines = extend.range(Orders.N)
        Orders.Cost = each Orders
          return 2 * sum(Lines.N)
    };

    // E0433 An `each` reaches an upstream table along one chain
    let _ = envision! {
        table Regions[region] = with
          [| "north" as Region, 0.2 as Tax |]
        table Stores[store] = with
          [| "Lille" as Store, "north" as Region |]
        table Vendors[vendor] = with
          [| "Acme" as Vendor, "north" as Region |]
        table Moves = with
          [| "Lille" as Store, "Acme" as Vendor |]
        Moves.Cost = each Moves
          return 1 + Regions.Tax
    };

    // E0434 A table that an `each` sees whole is small
    let _ = envision! {
        table Sales = extend.range(5m)
        table Skus = extend.range(4)
        Skus.Share = each Skus
          return Skus.N / sum(Sales.N)
    };

    // E0435 An `each` keeps nothing of its own table
    let _ = envision! {
        table T = extend.range(4)
        T.Double = 0
        each T scan auto
          keep T.Double
          T.Double = 2 * T.N
    };

    // E0436 In an `each`, values move only between scalars and whole tables
    let _ = envision! {
        table Prices[id] = with
          [| 2 as Id, 12 as Price |]
        table T = extend.range(4)
        T.Cost = each T
          return 2 * Prices.Price[T.N]
    };

    // E0437 In an `each`, a `sort` key is known before the loop
    let _ = envision! {
        table Depots = extend.range(3)
        table Stores = extend.range(9)
        Stores.Depot = each Stores
          return first(Depots.N) sort abs(3 * Depots.N - Stores.N)
    };

    // W0401 An aggregator in an `each` sees one line of the loop's table
    let _ = envision! {
        table T = extend.range(4)
        T.Share = each T
          return T.N / sum(T.N)
    };
}
