//! The rules of aggregation, each broken once.

#![deny(deprecated)]

use envision_macros::envision;

fn main() {
    // E0301 Only aggregators and processes take options, each once
    let _ = envision! {
        table T = extend.range(5)
        T.Best = max(T.N, 3) by (T.N mod 2)
    };

    // E0302 A call's arguments and keys share a table
    let _ = envision! {
        table Sales = extend.range(6)
        table Skus = extend.range(3)
        Skus.Sold = count(Sales.*) by Skus.N
    };

    // E0303 Without `by`, the result's table is upstream of the source
    let _ = envision! {
        table Sales = extend.range(6)
        table Skus = extend.range(3)
        Skus.Sold = count(Sales.*)
    };

    // E0304 A call's result reaches the table that uses it
    let _ = envision! {
        table Sales = extend.range(6)
        Sales.Kind = Sales.N mod 2
        table Kinds[k] = by Sales.Kind
        Kinds.Qty = sum(Sales.N) by Sales.Kind
    };

    // E0305 `at` goes with `by`, on a call that folds
    let _ = envision! {
        table Sales = extend.range(6)
        table Skus = extend.range(3)
        Skus.Sold = count(Sales.*) at Skus.N
    };

    // E0306 `by` and `at` keys agree
    let _ = envision! {
        table Sales = with
          [| "2" as Ref, 5 as Qty |]
        table Skus = extend.range(3)
        Skus.Sold = sum(Sales.Qty) by Sales.Ref at Skus.N
    };

    // E0307 The only literal after `by` is 1
    let _ = envision! {
        table Sales = extend.range(6)
        Sales.Kind = Sales.N mod 2
        Sales.Total = sum(Sales.N) by "Kind"
    };

    // E0308 A group's key is a plain value
    let _ = envision! {
        table Skus = extend.range(3)
        note = """Bolts"""
        Skus.Alike = count(Skus.*) by [Skus.N, note]
    };

    // E0309 A call that depends on order states it
    let _ = envision! {
        table Sales = extend.range(6)
        latest = last(Sales.N)
    };

    // E0310 A call that ignores order takes no `sort`
    let _ = envision! {
        table Sales = extend.range(6)
        Sales.SoFar = sum(Sales.N) sort Sales.N
    };

    // E0311 A call has `sort` or `scan`, not both
    let _ = envision! {
        table T = extend.range(6)
        T.Start = first(T.N) sort (T.N mod 2) scan T.N
    };

    // E0312 Some aggregators have no running value
    let _ = envision! {
        table T = extend.range(6)
        T.Middle = median(T.N) scan T.N
    };

    // E0313 A `sort` or `scan` key has an order
    let _ = envision! {
        table enum Mode = "sea", "air"
        modes = join(Mode.Label; ", ") sort Mode.Value
    };

    // E0314 `when` takes a boolean
    let _ = envision! {
        table T = extend.range(6)
        large = sum(T.N) when T.N > 3
    };

    // E0315 A call's `default` can stand for its result
    let _ = envision! {
        table T = extend.range(6)
        least = min(T.N) when (T.N > 9) default "none"
    };

    // E0316 An aggregator's arguments fit its signature
    let _ = envision! {
        table T = extend.range(6)
        lines = count(T.N)
    };

    // E0317 A group argument has one value for each group
    let _ = envision! {
        table T = extend.range(6)
        T.Share = 0.9
        high = percentile(T.N; T.Share)
    };

    // E0318 `cross` pairs two different tables, in a call that folds
    let _ = envision! {
        table T = extend.range(4)
        T.Below = count(T.N < T.N) cross(T, T)
    };

    // E0319 The alias of a `cross` is a new name
    let _ = envision! {
        table T = extend.range(4)
        table U = extend.range(2)
        T.Below = count(U.N < T.N) cross(T, T as U)
    };

    // E0320 A column of a grouped tile has one value for each group
    let _ = envision! {
        table Sales = extend.range(6)
        Sales.Kind = Sales.N mod 2
        show table "By kind" with
          Sales.Kind
          Sales.N
          group by Sales.Kind
    };

    // E0321 A `by` table starts with no vector
    let _ = envision! {
        table Sales = with
          [| "cap" as Ref, 12 as Price |]
        table Skus[sku] = by Sales.Ref
        show table "Prices" with sku, Skus.Price
    };

    // W0301 Each line is a group of its own
    let _ = envision! {
        table Sales = extend.range(6)
        Sales.Share = Sales.N / sum(Sales.N)
    };
}
