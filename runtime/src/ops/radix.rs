//! A stable counting sort of line numbers, in parallel. Its result does not depend on the threads.

use std::ops::Range;

use crate::engine::{Lines, Shared, map_each, shares};

/// One pass writes to at most two to this power places at a time, which the cache can follow.
const BITS: u32 = 10;

/// Codes are fetched this many at a time, so that their cache misses overlap.
const STRIP: usize = 256;
const RUN: usize = 8;

/// The lines to sort, in the order that ties keep.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Live(Lines<'a>),
    Listed(&'a [u32]),
}

impl Source<'_> {
    fn len(self) -> usize {
        match self {
            Source::Live(lines) => lines.count,
            Source::Listed(order) => order.len(),
        }
    }

    /// The lines at some positions, of which there are at most `STRIP`.
    fn strip<'s>(&'s self, positions: Range<usize>, buffer: &'s mut [u32; STRIP]) -> &'s [u32] {
        let mut count = positions.len();
        match *self {
            Source::Listed(order) => return &order[positions],
            Source::Live(Lines { live: None, .. }) => {
                buffer.iter_mut().zip(positions).for_each(|(place, line)| *place = line as u32);
            }
            Source::Live(Lines { live: Some(live), .. }) => {
                count = 0;
                for line in positions {
                    buffer[count] = line as u32;
                    count += usize::from(live[line]);
                }
            }
        }
        &buffer[..count]
    }

    /// Visits the lines in order, with their code. Neighbours that share it may come together, which
    /// spares each a wait for the counter that the one before has just written.
    #[inline(always)]
    fn for_each_run(
        self,
        positions: Range<usize>,
        code: impl Fn(usize) -> u32,
        mut visit: impl FnMut(u32, &[u32]),
    ) {
        let (mut buffer, mut codes) = ([0; STRIP], [0; STRIP]);
        for first in positions.clone().step_by(STRIP) {
            let lines = self.strip(first..positions.end.min(first + STRIP), &mut buffer);
            codes.iter_mut().zip(lines).for_each(|(place, &line)| *place = code(line as usize));
            for (codes, lines) in codes.as_chunks::<RUN>().0.iter().zip(lines.chunks(RUN)) {
                if *codes == [codes[0]; RUN] {
                    visit(codes[0], lines);
                } else {
                    codes.iter().zip(lines).for_each(|(&code, &line)| visit(code, &[line]));
                }
            }
        }
    }
}

/// The lines by ascending code, and where the lines of each code start, then where the last ones end.
pub(super) fn distribute(
    source: Source,
    bound: usize,
    code: impl Fn(usize) -> u32 + Sync,
) -> (Vec<u32>, Vec<u32>) {
    let low_bits = bound.next_power_of_two().trailing_zeros().saturating_sub(BITS);
    let (buckets, shares) = (bound.div_ceil(1 << low_bits), shares(source.len()));
    let mut places = map_each(shares.clone(), &|share| {
        let mut counts = vec![0u32; buckets];
        let of_bucket = &mut counts[..];
        source.for_each_run(share, &code, move |code, lines| {
            of_bucket[(code >> low_bits) as usize] += lines.len() as u32;
        });
        counts
    });
    let (mut starts, mut total) = (Vec::with_capacity(buckets + 1), 0);
    for bucket in 0..buckets {
        starts.push(total);
        places.iter_mut().for_each(|counts| total += std::mem::replace(&mut counts[bucket], total));
    }
    starts.push(total);

    let sorted = Shared::zeros(total as usize);
    let codes = Shared::zeros(if low_bits == 0 { 0 } else { total as usize });
    map_each(shares.into_iter().zip(places).collect(), &|(share, mut places): (_, Vec<u32>)| {
        let (places, sorted, codes) = (&mut places[..], &sorted, &codes);
        source.for_each_run(
            share,
            &code,
            #[inline(always)]
            move |code, lines| {
                let place = &mut places[(code >> low_bits) as usize];
                let first = std::mem::replace(place, *place + lines.len() as u32) as usize;
                for (place, &line) in (first..).zip(lines) {
                    sorted.set(place, line);
                    if low_bits > 0 {
                        codes.set(place, code);
                    }
                }
            },
        );
    });
    let mut sorted = sorted.into_vec();
    if low_bits > 0 {
        starts = finish(&mut sorted, &codes.into_vec(), &starts, bound, low_bits);
    }
    (sorted, starts)
}

/// Sorts each bucket by the low bits of its codes, and gives the start of every code.
fn finish(mut lines: &mut [u32], codes: &[u32], buckets: &[u32], bound: usize, low_bits: u32) -> Vec<u32> {
    let mut starts = vec![0; bound + 1];
    starts[bound] = lines.len() as u32;
    let task = |(ends, starts): (&[u32], _)| {
        let span = ends[0] as usize..ends[1] as usize;
        (ends[0], lines.split_off_mut(..span.len()).unwrap_or_default(), &codes[span], starts)
    };
    let tasks: Vec<_> = buckets.windows(2).zip(starts[..bound].chunks_mut(1 << low_bits)).map(task).collect();
    let low = |code: u32| (code & ((1 << low_bits) - 1)) as usize;
    let sort = |(first, lines, codes, starts): (u32, &mut [u32], &[u32], &mut [u32])| {
        codes.iter().for_each(|&code| starts[low(code)] += 1);
        let mut end = first;
        for count in starts.iter_mut() {
            end += *count;
            *count = end;
        }
        // Filling each code's place from its end leaves its start behind.
        let unsorted = lines.to_vec();
        for (&line, &code) in unsorted.iter().zip(codes).rev() {
            starts[low(code)] -= 1;
            lines[(starts[low(code)] - first) as usize] = line;
        }
    };
    if codes.len() < 1 << 16 {
        tasks.into_iter().for_each(sort);
    } else {
        map_each(tasks, &sort);
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_stable_sort() {
        let mut random = fastrand::Rng::with_seed(3);
        for (count, bound) in
            [(0, 0), (0, 5), (9, 1), (500, 1024), (500, 1025), (150_000, 7), (150_000, 70_001)]
        {
            let codes: Vec<u32> =
                std::iter::repeat_with(|| [random.u32(..bound as u32)].repeat(1 << random.u32(..6)))
                    .flatten()
                    .take(count)
                    .collect();
            let live: Vec<bool> = (0..count).map(|_| random.bool()).collect();
            let lines = Lines { count, live: Some(&live) };
            let (sorted, starts) = distribute(Source::Live(lines), bound, |line| codes[line]);

            let mut expected: Vec<u32> = lines.iter().map(|line| line as u32).collect();
            expected.sort_by_key(|&line| codes[line as usize]);
            assert_eq!(sorted, expected);
            let start = |code| expected.partition_point(|&line| codes[line as usize] < code) as u32;
            assert_eq!(starts, (0..=bound as u32).map(start).collect::<Vec<_>>());
        }
    }
}
