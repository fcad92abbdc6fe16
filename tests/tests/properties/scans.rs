//! A stock that cannot go below zero, written in three ways.

use envision_macros::envision;

use crate::{for_each_table, whole_numbers};

const SKUS: usize = 5;

/// The lines by key. Tied lines keep their order, whichever way the key goes.
fn visiting_order(days: &[f64], descending: bool) -> Vec<usize> {
    let mut order: Vec<usize> = (0..days.len()).collect();
    order.sort_by_key(|&line| if descending { -days[line] } else { days[line] } as i32);
    order
}

fn replay(skus: &[f64], moves: &[f64], order: Vec<usize>) -> (Vec<f64>, Vec<f64>) {
    let (mut levels, mut stocks) = (vec![0.0; moves.len()], vec![3.0_f64; SKUS]);
    for line in order {
        let stock = &mut stocks[skus[line] as usize];
        *stock = (*stock + moves[line]).max(0.0);
        levels[line] = *stock;
    }
    (levels, stocks)
}

#[test]
fn each_for_and_a_process_agree_with_a_loop() {
    for_each_table(200, 60, |random, lines| {
        let skus = whole_numbers(random, lines, 0..SKUS as i32);
        let (days, moves) = (whole_numbers(random, lines, 0..8), whole_numbers(random, lines, -9..8));
        let (by_each, stocks, by_for, by_process, backward) = envision! {
            input table Skus[sku] small 10 with
              Sku : number = #([0.0, 1.0, 2.0, 3.0, 4.0])
            input table Moves expect [sku] with
              Sku : number = #skus
              Day : number = #days
              Qty : number = #moves

            Skus.Stock = 3
            Moves.ByEach = each Moves scan Moves.Day
              keep Skus.Stock
              Skus.Stock = max(0, Skus.Stock + Moves.Qty)
              return Skus.Stock

            Skus.Other = 3
            Moves.ByFor = for moved in Moves.Sku, qty in Moves.Qty scan Moves.Day
              keep Skus.Other
              Skus.Other = if sku == moved then max(0, Skus.Other + qty) else Skus.Other
              return sum(Skus.Other) when (sku == moved)

            def process level(qty : number) with
              keep stock = 3
              stock = max(0, stock + qty)
              return stock

            Moves.ByProcess = level(Moves.Qty) by Moves.Sku scan Moves.Day
            Moves.Backward = level(Moves.Qty) by Moves.Sku scan [Moves.Day desc]
            return (Moves.ByEach, Skus.Stock, Moves.ByFor, Moves.ByProcess, Moves.Backward)
        }
        .unwrap();
        let (levels, last_levels) = replay(&skus, &moves, visiting_order(&days, false));
        assert_eq!([by_each, by_for, by_process], [levels.clone(), levels.clone(), levels]);
        assert_eq!(stocks, last_levels);
        assert_eq!(backward, replay(&skus, &moves, visiting_order(&days, true)).0);
    });
}

#[test]
fn long_scans_are_cut_in_parts_without_changing() {
    for_each_table(5, 150_000, |random, lines| {
        let skus = whole_numbers(random, lines, 0..SKUS as i32);
        let (days, moves) = (whole_numbers(random, lines, 0..3000), whole_numbers(random, lines, -9..8));
        let (by_day, by_line) = envision! {
            input table Moves with
              Sku : number = #skus
              Day : number = #days
              Qty : number = #moves

            def process level(qty : number) with
              keep stock = 3
              stock = for initial
                left = stock + qty
              while left < 0 repeat
                left = old left + 1
              returns value of left
              return stock

            Moves.ByDay = level(Moves.Qty) by Moves.Sku scan Moves.Day
            Moves.ByLine = level(Moves.Qty) by Moves.Sku scan auto
            return (Moves.ByDay, Moves.ByLine)
        }
        .unwrap();
        assert!(by_day == replay(&skus, &moves, visiting_order(&days, false)).0);
        assert!(by_line == replay(&skus, &moves, (0..lines).collect()).0);
    });
}
