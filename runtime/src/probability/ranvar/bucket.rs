//! Lists of buckets, and how any such list is put in order, trimmed and bounded in size.

/// The most buckets that a ranvar has.
pub const MAX_BUCKETS: usize = 4096;
/// A tail lighter than this is dropped.
pub const NEGLIGIBLE: f64 = 1e-12;

/// A mass on the integers from `lo` to `hi`. Floats hold them, exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bucket {
    pub lo: f64,
    pub hi: f64,
    pub mass: f64,
    pub mean: f64,
}

impl Bucket {
    pub const fn point(value: f64, mass: f64) -> Self {
        Bucket { lo: value, hi: value, mass, mean: value }
    }

    pub fn even(lo: f64, hi: f64, mass: f64) -> Self {
        Bucket { lo, hi, mass, mean: (lo + hi) / 2.0 }
    }

    /// Rounding may have pushed the mean just past an end.
    pub fn new(lo: f64, hi: f64, mass: f64, mean: f64) -> Self {
        Bucket { lo, hi, mass, mean: mean.max(lo).min(hi) }
    }

    pub fn width(self) -> f64 {
        self.hi - self.lo + 1.0
    }

    pub fn is_point(&self) -> bool {
        self.lo == self.hi
    }

    pub fn weighted(self, weight: f64) -> Self {
        Bucket { mass: self.mass * weight, ..self }
    }

    pub fn negated(self) -> Self {
        Bucket { lo: 0.0 - self.hi, hi: 0.0 - self.lo, mass: self.mass, mean: 0.0 - self.mean }
    }

    /// One or two even buckets that have, together, the same mass and mean.
    pub fn leveled(self) -> impl Iterator<Item = Bucket> {
        let parts = if self.mean == (self.lo + self.hi) / 2.0 {
            [self, self.weighted(0.0)]
        } else {
            let cut = self.mean.floor().min(self.hi - 1.0);
            let (left, right) =
                (Bucket::even(self.lo, cut, self.mass), Bucket::even(cut + 1.0, self.hi, self.mass));
            let share = (self.mean - left.mean) / (right.mean - left.mean);
            [left.weighted(1.0 - share), right.weighted(share)]
        };
        parts.into_iter().filter(|part| part.mass > 0.0)
    }

    /// The part of an even bucket that lies between two integers.
    pub fn clipped(self, lo: f64, hi: f64) -> Option<Bucket> {
        let (lo, hi) = (lo.max(self.lo), hi.min(self.hi));
        (lo <= hi).then(|| Bucket::even(lo, hi, self.mass * ((hi - lo + 1.0) / self.width())))
    }

    /// An even bucket, in parts of `step` values.
    pub fn sliced(self, step: f64) -> impl Iterator<Item = Bucket> {
        let starts = (0..).map(move |part| self.lo + f64::from(part) * step);
        starts.map_while(move |lo| self.clipped(lo, lo + step - 1.0))
    }
}

pub fn total_mass(buckets: &[Bucket]) -> f64 {
    buckets.iter().fold(0.0, |total, bucket| total + bucket.mass)
}

/// The same masses, in ascending order and with no overlap.
pub fn disjoint(mut buckets: Vec<Bucket>) -> Vec<Bucket> {
    buckets.retain(|bucket| bucket.mass > 0.0);
    let apart = |buckets: &[Bucket]| buckets.is_sorted_by(|a, b| a.hi < b.lo);
    if apart(&buckets) {
        return buckets;
    }
    buckets.sort_by(|a, b| a.lo.total_cmp(&b.lo));
    buckets.dedup_by(|later, kept| {
        let same = later.is_point() && kept.is_point() && later.lo == kept.lo;
        kept.mass += if same { later.mass } else { 0.0 };
        same
    });
    if apart(&buckets) { buckets } else { superposed(&buckets) }
}

/// Adds densities in a segment tree. A running sum would subtract, and drown the tails in rounding.
fn superposed(buckets: &[Bucket]) -> Vec<Bucket> {
    let parts: Vec<_> = buckets.iter().flat_map(|bucket| bucket.leveled()).collect();
    let mut cuts: Vec<i64> = parts.iter().flat_map(|part| [part.lo as i64, (part.hi + 1.0) as i64]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let leaves = cuts.len();
    let mut density = vec![0.0; 2 * leaves];
    for part in parts {
        let leaf = |value: f64| leaves + cuts.partition_point(|&cut| cut < value as i64);
        let (mut first, mut end, height) = (leaf(part.lo), leaf(part.hi + 1.0), part.mass / part.width());
        while first < end {
            density[first] += height * (first % 2) as f64;
            density[end - 1] += height * (end % 2) as f64;
            (first, end) = (first.div_ceil(2), end / 2);
        }
    }
    (2..2 * leaves).for_each(|node| density[node] += density[node / 2]);
    let stretches = cuts.windows(2).zip(&density[leaves..]).filter(|(_, height)| **height > 0.0);
    let bucket = |(lo, end): (f64, f64), height: f64| Bucket::even(lo, end - 1.0, height * (end - lo));
    stretches.map(|(ends, &height)| bucket((ends[0] as f64, ends[1] as f64), height)).collect()
}

/// How many of the first masses add up to less than the threshold.
pub fn light_tail(masses: impl Iterator<Item = f64>, threshold: f64) -> usize {
    let mut tail = 0.0;
    let is_light = |mass: &f64| {
        tail += mass;
        tail < threshold
    };
    masses.take_while(is_light).count()
}

/// Drops the negligible tails, and scales the rest to a mass of 1.
pub fn trim(buckets: &mut Vec<Bucket>) {
    let threshold = NEGLIGIBLE * total_mass(buckets);
    buckets.truncate(buckets.len() - light_tail(buckets.iter().rev().map(|bucket| bucket.mass), threshold));
    buckets.drain(..light_tail(buckets.iter().map(|bucket| bucket.mass), threshold));
    let total = total_mass(buckets);
    buckets.iter_mut().for_each(|bucket| bucket.mass /= total);
}

/// How finely to compress. A bucket may use up one unit of its three allowances together, so there are
/// at most twice as many buckets as units.
#[derive(Debug, Clone, Copy)]
pub struct Grain {
    /// Units over the whole mass.
    mass: f64,
    /// Units for each factor of e in the odds, which keep the shape of the tails.
    odds: f64,
    /// Units over the whole support, which keep distant modes apart.
    width: f64,
}

impl Grain {
    pub const STORED: Grain = Grain { mass: 1024.0, odds: 10.0, width: 400.0 };
    /// For an operand whose every bucket meets every bucket of another.
    pub const COARSE: Grain = Grain { mass: 256.0, odds: 1.5, width: 32.0 };
    /// For partial results, which may be compressed many times over.
    pub const FINE: Grain = Grain { mass: 8192.0, odds: 40.0, width: 2000.0 };
}

/// Joins neighbours among disjoint buckets, keeping the mass, the mean and the ends.
pub fn compress(buckets: &[Bucket], grain: Grain) -> Vec<Bucket> {
    let (Some(first), Some(last)) = (buckets.first(), buckets.last()) else { return Vec::new() };
    let (total, span) = (total_mass(buckets), last.hi - first.lo + 1.0);
    let units = |below: f64, value: f64| {
        let share = (below / total).clamp(NEGLIGIBLE, 1.0 - NEGLIGIBLE);
        share * grain.mass
            + libm::log(share / (1.0 - share)) * grain.odds
            + (value - first.lo) / span * grain.width
    };
    let mut joined: Vec<Bucket> = Vec::new();
    let (mut below, mut start) = (0.0, 0.0);
    let mut push = |next: Bucket| {
        match joined.last_mut() {
            Some(open) if units(below + next.mass, next.hi) - start <= 1.0 => {
                let mass = open.mass + next.mass;
                *open = Bucket::new(
                    open.lo,
                    next.hi,
                    mass,
                    open.mean + (next.mean - open.mean) * (next.mass / mass),
                );
            }
            _ => {
                start = units(below, next.lo);
                joined.push(next);
            }
        }
        below += next.mass;
    };
    let cap = total / grain.mass;
    for &bucket in buckets {
        if bucket.is_point() || bucket.mass <= cap {
            push(bucket);
        } else {
            let step = |part: Bucket| (part.width() * (cap / part.mass).min(1.0)).floor().max(1.0);
            bucket.leveled().flat_map(|part| part.sliced(step(part))).for_each(&mut push);
        }
    }
    joined
}

/// One bucket for each value if there are few enough, or else the stored compression.
pub fn bounded(buckets: Vec<Bucket>) -> Vec<Bucket> {
    let values: f64 = buckets.iter().map(|bucket| bucket.width()).sum();
    if values > MAX_BUCKETS as f64 {
        compress(&buckets, Grain::STORED)
    } else if values == buckets.len() as f64 {
        buckets
    } else {
        buckets.iter().flat_map(|bucket| bucket.leveled()).flat_map(|part| part.sliced(1.0)).collect()
    }
}
