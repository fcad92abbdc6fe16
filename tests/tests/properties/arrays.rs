//! Arrays that are updated in place behave as if every operation made a copy.

use envision_macros::envision;

use crate::{for_each_table, whole_numbers};

#[derive(Clone)]
struct Model {
    low: i32,
    items: Vec<f64>,
}

impl Model {
    fn after(&self, operation: f64, value: f64) -> Model {
        let Model { mut low, mut items } = self.clone();
        match (operation as u8, items.len()) {
            (0 | 1, _) | (_, 0) => items.push(value),
            (2, _) => (low, items) = (low - 1, [&[value], &items[..]].concat()),
            (3, size) => items.truncate(size - 1),
            (4, _) => (low, items) = (low + 1, items[1..].to_vec()),
            (5, size) => items[value as usize % size] = value,
            (6, size) => items.swap(0, size - 1),
            (7, _) => low = value as i32,
            (_, size) => (low, items) = (low + size as i32 / 2, items[size / 2..].to_vec()),
        }
        Model { low, items }
    }

    fn text(&self) -> String {
        let items: Vec<String> = self.items.iter().map(|item| format!(" {item}")).collect();
        format!("[{}:{}]", self.low, items.join(","))
    }
}

#[test]
fn random_operations_agree_with_a_model_that_copies() {
    for_each_table(300, 80, |random, lines| {
        let (operations, values) = (whole_numbers(random, lines, 0..9), whole_numbers(random, lines, 0..50));
        let holds = whole_numbers(random, lines, 0..8);
        let (current, held, stored) = envision! {
            input table Steps with
              Operation : number = #operations
              Value : number = #values
              Hold : number = #holds

            def pure apply(a : array[number], operation : number, v : number) with
              low = array_liml(a)
              high = array_limh(a)
              if operation < 2 or high < low
                return array_addh(a, v)
              else if operation == 6
                return a[low: a[high]; high: a[low]]
              return match operation with
                2 -> array_addl(a, v)
                3 -> array_remh(a)
                4 -> array_reml(a)
                5 -> a[low + v mod array_size(a): v]
                7 -> array_setl(a, v)
                .. -> array_adjust(a, low + floor(array_size(a) / 2), high)

            def process run(operation : number, v : number, hold : number) with
              keep current = array []
              keep held = array [0]
              before = if hold == 0 then current else held
              current = apply(current, operation, v)
              held = before
              if hold == 1
                current, held = (held, current)
              return (r"\{current}", r"\{held}", if hold == 2 then current else array [])

            Steps.Current, Steps.Held, Steps.Stored = run(Steps.Operation, Steps.Value, Steps.Hold) scan auto
            return (Steps.Current, Steps.Held, Steps.Stored)
        }
        .unwrap();

        let (mut array, mut copy) = (Model { low: 1, items: vec![] }, Model { low: 1, items: vec![0.0] });
        for line in 0..lines {
            if holds[line] == 0.0 {
                copy = array.clone();
            }
            array = array.after(operations[line], values[line]);
            if holds[line] == 1.0 {
                std::mem::swap(&mut array, &mut copy);
            }
            assert_eq!((&current[line], &held[line]), (&array.text(), &copy.text()), "line {line}");
            assert_eq!(stored[line], if holds[line] == 2.0 { &array.items[..] } else { &[] });
        }
    });
}
