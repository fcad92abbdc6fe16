//! The rules of functions, processes and `for initial`, each broken once.

#![deny(deprecated)]

use envision_macros::envision;

fn main() {
    // E0501 A function's header is complete
    let _ = envision! {
        def pure gross(net) with
          return net * 1.2
    };

    // E0502 A function is defined outside other blocks
    let _ = envision! {
        def pure gross(net : number) with
          def pure tax(x : number) with
            return x * 0.2
          return net + tax(net)
    };

    // E0503 A function knows no table
    let _ = envision! {
        table Skus = extend.range(3)
        def pure cost(qty : number) with
          return qty * Skus.N
    };

    // E0504 A function's body only computes
    let _ = envision! {
        def pure gross(net : number) with
          show scalar "Net" with net
          return net * 1.2
    };

    // E0505 A condition in a function is a boolean
    let _ = envision! {
        def pure cover(stock : number, rate : number) with
          if rate
            return stock / rate
          return 999
    };

    // E0506 Every path through a function returns
    let _ = envision! {
        def pure discount(qty : number) with
          if qty >= 100
            return 0.1
    };

    // E0507 Nothing follows a `return`
    let _ = envision! {
        def pure gross(net : number) with
          return net
          tax = net * 0.2
    };

    // E0508 A function returns one type
    let _ = envision! {
        def pure cover(stock : number, rate : number) with
          if rate > 0
            return stock / rate
          return "forever"
    };

    // E0509 A parameter is not assigned
    let _ = envision! {
        def pure packs(qty : number) with
          qty = max(qty, 0)
          return ceiling(qty / 6)
    };

    // E0510 A local is assigned on every path before it is read
    let _ = envision! {
        def pure discount(qty : number) with
          if qty >= 100
            rate = 0.1
          return rate
    };

    // E0511 A function reads no variable of the script
    let _ = envision! {
        vat = 0.2
        def pure gross(net : number) with
          return net * (1 + vat)
    };

    // E0512 A function is defined above its first call
    let _ = envision! {
        price = gross(100)
        def pure gross(net : number) with
          return net * 1.2
    };

    // E0513 A function does not call itself
    let _ = envision! {
        def pure halvings(x : number) with
          return if x <= 1 then 0 else 1 + halvings(x / 2)
    };

    // E0514 Functions of one name differ in their parameters' types
    let _ = envision! {
        def pure cost(units : number) with
          return units * 2
        def pure cost(pallets : number) with
          return pallets * 150
    };

    // E0515 A function does not take a built-in's name
    let _ = envision! {
        def pure round(qty : number, pack : number) with
          return pack * ceiling(qty / pack)
    };

    // E0516 A call matches its function's parameters
    let _ = envision! {
        def pure gross(net : number, vat : number) with
          return net * (1 + vat)
        price = gross(100)
    };

    // E0517 A pure function calls no aggregator or process
    let _ = envision! {
        def pure belowPeak(x : number) with
          return max(x) - x
    };

    // E0518 A pure function has no state and no groups
    let _ = envision! {
        def pure running(x : number) with
          keep total = 0
          total = total + x
          return total
    };

    // E0519 A constant calls only `const` functions
    let _ = envision! {
        def pure days(weeks : number) with
          return 7 * weeks
        const horizon = days(4)
    };

    // E0520 A process declares its state first
    let _ = envision! {
        def process running(x : number) with
          gain = max(x, 0)
          keep total = 0
          total = total + gain
          return total
    };

    // E0521 State starts from what is known before the first line
    let _ = envision! {
        def process left(sold : number, opening : number) with
          keep stock = opening
          stock = stock - sold
          return stock
    };

    // E0522 State keeps its type
    let _ = envision! {
        def process trail(step : text) with
          keep path = 0
          path = r"\{path}/\{step}"
          return path
    };

    // E0523 A call of a process states its order
    let _ = envision! {
        def process running(x : number) with
          keep total = 0
          total = total + x
          return total
        table T = extend.range(4)
        T.SoFar = running(T.N)
    };

    // E0524 A process's group argument has one value for each group
    let _ = envision! {
        def process left(sold : number; opening : number) with
          return opening - sum(sold)
        table Sales = extend.range(4)
        table Depots = extend.range(2)
        Sales.Left = left(Sales.N; Depots.N) scan auto
    };

    // E0525 A process's `default` has the type of its result
    let _ = envision! {
        def process spread(x : number) default "none" with
          return max(x) - min(x)
    };

    // E0526 A call inside a process takes the lines as they come
    let _ = envision! {
        def process gains(x : number) with
          return sum(x) when (x > 0)
    };

    // E0527 An instance names a function by its types
    let _ = envision! {
        def process trail(step : text) with
          keep process path = join(text)
          return path(step)
    };

    // E0528 An instance's group arguments are known before the first line
    let _ = envision! {
        def process trail(step : text, mark : text) with
          keep process path = join(text; mark)
          return path(step)
    };

    // E0529 An instance is read or fed
    let _ = envision! {
        def process running(x : number) with
          keep process total = sum(number)
          total = total + x
          return total
    };

    // E0530 A `nosort` process cannot depend on order
    let _ = envision! {
        def nosort process squares(x : number) with
          keep total = 0
          total = total + x * x
          return total
    };

    // E0601 `old` stands in the body or the bottom test
    let _ = envision! {
        left = for initial
          stock = 100
        while old stock > 10 repeat
          stock = old stock / 2
        returns value of stock
    };

    // E0602 `old` takes a name of the initial clause
    let _ = envision! {
        rate = 0.5
        left = for initial
          stock = 100
        while stock > 10 repeat
          stock = old stock * old rate
        returns value of stock
    };

    // E0603 A clause assigns a name once
    let _ = envision! {
        left = for initial
          stock = 100
        while stock > 10 repeat
          stock = old stock / 2
          stock = stock - 1
        returns value of stock
    };

    // E0604 A loop name is read with `old` until it is assigned
    let _ = envision! {
        left = for initial
          stock = 100
        while stock > 10 repeat
          stock = stock / 2
        returns value of stock
    };

    // E0605 A loop name keeps its type
    let _ = envision! {
        code = for initial
          digits = 7
        repeat
          digits = r"0\{old digits}"
        until strlen(digits) >= 5
        returns value of digits
    };

    // E0606 Results and top tests read no temporary
    let _ = envision! {
        total = for initial
          stock = 100
        while stock > 10 repeat
          sold = old stock / 2
          stock = old stock - sold
        returns sum of sold
    };

    // E0607 A test or a mask is a boolean
    let _ = envision! {
        total = for initial
          n = 5
        while n repeat
          n = old n - 1
        returns sum of n
    };

    // E0608 A clause holds only assignments to plain names
    let _ = envision! {
        left = for initial
          stock = 100
        while stock > 10 repeat
          if old stock > 50
            stock = old stock - 30
        returns value of stock
    };

    // E0609 A `for initial` calls no aggregator or process
    let _ = envision! {
        table Sales = extend.range(4)
        left = for initial
          stock = 100
        while stock > 10 repeat
          stock = old stock - sum(Sales.N)
        returns value of stock
    };

    // E0610 A `for initial` has one target for each result
    let _ = envision! {
        left = for initial
          stock = 100
        while stock > 10 repeat
          stock = old stock / 2
        returns value of stock, array of stock
    };

    // E0611 An array's elements are plain values of one type
    let _ = envision! {
        lot = array ["A7", 40]
    };

    // E0612 An array is no key, and no column of a file
    let _ = envision! {
        table Skus = extend.range(3)
        Skus.Lots = array_fill(1, Skus.N, 10)
        table Kinds = by Skus.Lots
    };
}
