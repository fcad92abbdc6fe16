//! Lines that run side by side give what they would give one by one, and fail alike.

use envision_macros::envision;

use crate::{for_each_table, whole_numbers};

#[test]
fn aggregators_and_processes_in_a_loop() {
    for_each_table(40, 300, |random, lines| {
        let (limits, count) = (whole_numbers(random, lines, -3..12), random.usize(..9));
        let (sizes, prices) = (whole_numbers(random, count, 0..10), whole_numbers(random, count, 1..5));
        let results = envision! {
            input table Lines with
              Limit : number = #limits
            input table Packs with
              Size : number = #sizes
              Price : number = #prices

            def process swing(x : number; start : number) with
              keep process top = max(number)
              keep total = start
              total = total * 2 - top(x)
              return total

            Lines.A, Lines.B, Lines.C, Lines.D = each Lines
              Packs.Fits = Packs.Size <= Lines.Limit
              a = sum(Packs.Price) when (Packs.Fits) + 100 * count(Packs.Fits)
              a = a + product(Packs.Price) when (Packs.Fits)
              b = argmax(Packs.Price, Packs.Size) when (Packs.Fits) + 100 * min(Packs.Size) when (Packs.Fits)
              c = if any(Packs.Fits) and not all(Packs.Fits) then avg(Packs.Price) when (Packs.Fits) else -1
              d = swing(Packs.Price; Lines.Limit) when (Packs.Fits) sort Packs.Size default -7
              return (a, b, c, d)
            return (Lines.A, Lines.B, Lines.C, Lines.D)
        }
        .unwrap();
        for (line, &limit) in limits.iter().enumerate() {
            let mut fitting: Vec<(f64, f64)> = sizes.iter().copied().zip(prices.iter().copied()).collect();
            fitting.retain(|pack| pack.0 <= limit);
            let (found, total) = (fitting.len() as f64, fitting.iter().map(|pack| pack.1).sum::<f64>());
            let a = total + 100.0 * found + fitting.iter().map(|pack| pack.1).product::<f64>();
            let dearest = fitting.iter().rev().max_by_key(|pack| pack.1 as i32).map_or(0.0, |pack| pack.0);
            let b = dearest + 100.0 * fitting.iter().map(|pack| pack.0).reduce(f64::min).unwrap_or(0.0);
            let c = if (1..count).contains(&fitting.len()) { total / found } else { -1.0 };
            fitting.sort_by_key(|pack| pack.0 as i32);
            let swing = |(total, top): (f64, f64), pack: &(f64, f64)| {
                (total * 2.0 - top.max(pack.1), top.max(pack.1))
            };
            let d = if fitting.is_empty() { -7.0 } else { fitting.iter().fold((limit, 0.0), swing).0 };
            assert_eq!([results.0[line], results.1[line], results.2[line], results.3[line]], [a, b, c, d]);
        }
    });
}

/// The steps from `start` to 1 and the highest value on the way, or the line that divides by zero.
fn hailstones(starts: &[f64], least: f64, trap: f64) -> Result<(Vec<f64>, Vec<f64>), usize> {
    let of_line = |(line, &start): (usize, &f64)| {
        let (mut n, mut steps, mut peak) = (start, 0.0, start);
        while start >= least && n > 1.0 {
            if n == trap && n % 2.0 == 1.0 {
                return Err(line + 1);
            }
            n = if n % 2.0 == 0.0 { n / 2.0 } else { 3.0 * n + 1.0 };
            (steps, peak) = (steps + 1.0, peak.max(n));
        }
        Ok(if start >= least { (steps, peak) } else { (-1.0, -1.0) })
    };
    starts.iter().enumerate().map(of_line).collect()
}

#[test]
fn loops_that_end_at_different_times_under_a_filter() {
    for_each_table(60, 400, |random, lines| {
        let starts = whole_numbers(random, lines, 1..500);
        let (least, trap) = (f64::from(random.i32(0..500)), f64::from(random.i32(0..1500)));
        let outcome = envision! {
            input table Lines with
              Start : number = #starts
            input least : number = #least
            input trap : number = #trap

            def pure next(n : number, avoided : number) with
              if n mod 2 == 0
                return n / 2
              return 3 * n + (n - avoided) / (n - avoided)

            Lines.Steps = -1
            Lines.Peak = -1
            where Lines.Start >= least
              Lines.Steps, Lines.Peak = for initial
                n = Lines.Start
                steps = 0
              while n > 1 repeat
                n = next(old n, trap)
                steps = old steps + 1
              returns value of steps, greatest of n
            return (Lines.Steps, Lines.Peak)
        };
        match (outcome, hailstones(&starts, least, trap)) {
            (Ok(found), Ok(expected)) => assert_eq!(found, expected),
            (Err(error), Err(line)) => {
                let text = error.to_string();
                assert!(
                    text.contains("division by zero") && text.contains(&format!("line {line} of table")),
                    "{text}"
                );
            }
            (found, expected) => panic!("{found:?} against {expected:?}"),
        }
    });
}
