//! The aggregators that give a ranvar or a zedfunc.

use super::{Bucket, Call, Mixer, Ranvar, Zedfunc};
use super::{ranvar_add, ranvar_max, ranvar_min, zedfunc_add, zedfunc_max, zedfunc_min};
use crate::aggregate::{Aggregator, Merge};
use crate::engine::finite;
use crate::library::round;
use crate::value::number_text;
use crate::{Failure, fail};

type Combine<T> = fn(&T, &T) -> Result<T, Failure>;

/// Combines values in a balanced tree. Few operands are then large, and few are compressed twice.
#[derive(Debug, Default)]
struct Tree<T> {
    /// Each partial result with its number of lines, the earliest first.
    partials: Vec<(T, u64)>,
    failure: Option<Failure>,
}

impl<T: Clone + Default> Tree<T> {
    fn push(&mut self, (mut value, mut lines): (T, u64), combine: Combine<T>) {
        while let Some((earlier, more)) = self.partials.pop_if(|(_, earlier)| *earlier <= lines) {
            lines += more;
            value = combine(&earlier, &value).unwrap_or_else(|failure| {
                self.failure.get_or_insert(failure);
                T::default()
            });
        }
        self.partials.push((value, lines));
    }

    fn total(&self, combine: Combine<T>) -> Result<T, Failure> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let mut partials = self.partials.iter().rev().map(|(value, _)| value);
        let latest = partials.next().cloned().unwrap_or_default();
        partials.try_fold(latest, |later, earlier| combine(earlier, &later))
    }
}

macro_rules! folding {
    ($($name:ident($ty:ty) = $combine:ident;)*) => {$(
        #[derive(Debug, Default)]
        pub struct $name(Tree<$ty>);

        impl Aggregator for $name {
            type Input = $ty;
            type Output = $ty;

            fn update(&mut self, _: bool, value: $ty) {
                self.0.push((value, 1), $combine);
            }

            fn emit(&mut self) -> Result<$ty, Failure> {
                self.0.total($combine)
            }
        }

        impl Merge for $name {
            fn merge(&mut self, later: Self) {
                self.0.failure = self.0.failure.take().or(later.0.failure);
                later.0.partials.into_iter().for_each(|partial| self.0.push(partial, $combine));
            }
        }
    )*};
}

folding! {
    RanvarSum(Ranvar) = ranvar_add;
    RanvarMin(Ranvar) = ranvar_min;
    RanvarMax(Ranvar) = ranvar_max;
    ZedfuncSum(Zedfunc) = zedfunc_add;
    ZedfuncMin(Zedfunc) = zedfunc_min;
    ZedfuncMax(Zedfunc) = zedfunc_max;
}

/// A mixer that remembers the first line that it could not take.
#[derive(Debug, Default)]
struct Blend {
    mixer: Mixer,
    weight: f64,
    failure: Option<Failure>,
}

impl Blend {
    #[inline]
    fn admits(&mut self, check: Result<(), Failure>) -> bool {
        check.map_err(|failure| self.failure.get_or_insert(failure)).is_ok()
    }

    #[inline]
    fn add_value(&mut self, value: f64, weight: f64) {
        let check = Call("ranvar", [value])
            .require(value.abs() <= super::LIMIT, "it takes values from -1e15 to 1e15");
        if self.admits(check.and(weighs("ranvar", weight))) {
            self.weight += weight;
            self.mixer.add_value(round(value) + 0.0, weight);
        }
    }

    fn add_ranvar(&mut self, ranvar: &Ranvar, weight: f64) {
        if self.admits(weighs("mixture", weight)) {
            self.weight += weight;
            self.mixer.add_ranvar(ranvar, weight);
        }
    }
}

#[inline]
fn weighs(function: &str, weight: f64) -> Result<(), Failure> {
    if weight < 0.0 {
        fail!("{function}: a weight is {}, and must not be negative.", number_text(weight));
    }
    Ok(())
}

macro_rules! blending {
    ($($name:ident($ty:ty) = |$blend:ident, $input:pat_param| $update:expr;)*) => {$(
        #[derive(Debug, Default)]
        pub struct $name(Blend);

        impl Aggregator for $name {
            type Input = $ty;
            type Output = Ranvar;

            #[inline]
            fn update(&mut self, _: bool, $input: $ty) {
                let $blend = &mut self.0;
                $update
            }

            fn emit(&mut self) -> Result<Ranvar, Failure> {
                self.0.failure.clone().map_or(finite(self.0.weight), Err)?;
                self.0.mixer.finish()
            }
        }

        impl Merge for $name {
            fn merge(&mut self, later: Self) {
                self.0.failure = self.0.failure.take().or(later.0.failure);
                self.0.weight += later.0.weight;
                self.0.mixer.merge(&later.0.mixer);
            }
        }
    )*};
}

blending! {
    Empirical(f64) = |blend, value| blend.add_value(value, 1.0);
    WeightedEmpirical((f64, f64)) = |blend, (value, weight)| blend.add_value(value, weight);
    Mixture(Ranvar) = |blend, ranvar| blend.add_ranvar(&ranvar, 1.0);
    WeightedMixture((Ranvar, f64)) = |blend, (ranvar, weight)| blend.add_ranvar(&ranvar, weight);
}

/// `ranvar.buckets`
#[derive(Debug, Default)]
pub struct Buckets(Vec<Bucket>);

impl Aggregator for Buckets {
    type Input = (f64, f64, f64);
    type Output = Ranvar;

    fn update(&mut self, _: bool, (weight, lo, hi): (f64, f64, f64)) {
        self.0.push(Bucket::even(lo, hi, weight));
    }

    fn emit(&mut self) -> Result<Ranvar, Failure> {
        self.0.sort_by(|a, b| a.lo.total_cmp(&b.lo));
        let mut covered = f64::NEG_INFINITY;
        for bucket in &self.0 {
            weighs("ranvar.buckets", bucket.mass)?;
            let call = Call("ranvar.buckets", [bucket.lo, bucket.hi]);
            call.range()?;
            call.require(
                std::mem::replace(&mut covered, bucket.hi) < bucket.lo,
                "this range overlaps another",
            )?;
        }
        if finite(self.0.iter().map(|bucket| bucket.mass).sum())? == 0.0 {
            fail!("ranvar.buckets: the weights of a group are all 0.");
        }
        Ranvar::settle(self.0.clone())
    }
}
