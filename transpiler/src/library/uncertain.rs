//! The declarations of the functions on ranvars and zedfuncs, and of the random draws.

use super::Builtin;
use super::declare::{Outcome, argument, builtins, signature};
use crate::constant::Constant;
use crate::types::Type;

pub fn declare() -> Vec<Builtin> {
    builtins! {
        "Making ranvars" {
            "dirac" [] = dirac(n: Number), "All the mass on the integer `n`.";
            "ranvar.uniform" [] = ranvar_uniform_to(b: Number) | ranvar_uniform(a: Number, b: Number),
                "Equal masses on the integers between `a`, or 0, and `b`.";
            "poisson" [] = poisson(mean: Number), "Poisson's law of counts.";
            "negativeBinomial" [] = negative_binomial(mean: Number, dispersion: Number)
                | inflated_negative_binomial(mean: Number, dispersion: Number, zeros: Number),
                "Counts whose variance is `mean * dispersion`, replaced by 0 with the chance `zeros`.";
            "normal" [] = normal(mean: Number, sigma: Number), "A normal variable, rounded down.";
            "exponential" [] = exponential(rate: Number), "An exponential variable, rounded up.";
            "logLogistic" [] = log_logistic(median: Number, shape: Number),
                "A log-logistic variable, rounded down.";
            "mixture" [] = mixture2(r1: Ranvar, p1: Number, r2: Ranvar)
                | mixture3(r1: Ranvar, p1: Number, r2: Ranvar, p2: Number, r3: Ranvar)
                | mixture4(r1: Ranvar, p1: Number, r2: Ranvar, p2: Number, r3: Ranvar, p3: Number, r4:
                    Ranvar),
                "Each ranvar with the chance that follows it, and the last with the chance that is left.";
            "transform" [] = transform(r: Ranvar, factor: Number), "Each value times `factor`, rounded.";
            "truncate" [] = truncate(r: Ranvar, a: Number, b: Number),
                "`r`, given that it is from `a` to `b`. If it never is, `r` clamped to that range.";
            "smooth" [] = smooth(r: Ranvar), "Each value replaced by a Poisson law with that mean.";
            "fillrate" [] = fillrate(r: Ranvar),
                "At each k from 1, the share of the demand `r` that unit k serves.";
        }
        "Reading ranvars" {
            "mean" [] = mean(r: Ranvar), "The mean.";
            "variance" [] = variance(r: Ranvar), "The variance.";
            "dispersion" [] = dispersion(r: Ranvar), "The variance over the mean, which must be positive.";
            "support.min" [] = support_min(r: Ranvar), "The least value that has mass.";
            "support.max" [] = support_max(r: Ranvar), "The greatest value that has mass.";
            "quantile" [] = quantile(r: Ranvar, level: Number),
                "The least value at which the cumulative mass reaches `level`, from 0 to 1.";
            "int" [] = ranvar_int(r: Ranvar, from: Number, to: Number)
                | zedfunc_int(z: Zedfunc, from: Number, to: Number),
                "The sum of the masses, or of the values, over the integers of a range.";
            "intLeft" [] = int_left(r: Ranvar, to: Number), "The chance of `to` or less.";
            "intRight" [] = int_right(r: Ranvar, from: Number), "The chance of `from` or more.";
            "crps" [] = crps(r: Ranvar, s: Ranvar) | crps_at(r: Ranvar, observed: Number),
                "The continuous ranked probability score: the summed squared gap of the cumulative masses.";
            "spark" [] = spark(r: Ranvar), "A picture of up to 16 bars.";
        }
        "Zedfuncs" {
            "constant" [] = constant(value: Number), "The same value everywhere.";
            "linear" [] = linear(slope: Number), "`slope * k` at each k.";
            "diracz" [] = diracz(n: Number), "1 at `n`, and 0 elsewhere.";
            "uniform" [] = uniform_to(b: Number) | uniform(a: Number, b: Number),
                "1 between `a`, or 0, and `b`, and 0 elsewhere.";
            "uniform.left" [] = uniform_left(n: Number), "1 up to `n`, then 0.";
            "uniform.right" [] = uniform_right(n: Number), "0, then 1 from `n` on.";
            "cdf" [] = cdf(r: Ranvar), "At each k, the chance of k or less.";
            "zoz" [] = zoz(z: Zedfunc), "`z`, but 0 at 0.";
            "valueAt" [] = value_at(z: Zedfunc, x: Number),
                "The value at `x`, interpolated between integers.";
            "stockrwd.m" [] = stock_margin(demand: Ranvar, discount: Number),
                "The discounted chance that unit k of a stock sells, in this period or a later one.";
            "stockrwd.s" [] = stock_shortage(demand: Ranvar),
                "At 0, the mean shortage with no stock. At k, the change that unit k makes to it.";
            "stockrwd.c" [] = stock_carrying(demand: Ranvar, discount: Number),
                "The discounted number of periods that end with unit k unsold.";
        }
        "Operators on ranvars and zedfuncs" {
            "+" [] = ranvar_add(r: Ranvar, s: Ranvar) | zedfunc_add(z: Zedfunc, w: Zedfunc),
                "The sum: of independent variables, or value by value.";
            "-" [] = ranvar_subtract(r: Ranvar, s: Ranvar) | zedfunc_subtract(z: Zedfunc, w: Zedfunc)
                | ranvar_negate(r: Ranvar) | zedfunc_negate(z: Zedfunc), "The difference, or the opposite.";
            "*" [] = ranvar_multiply(r: Ranvar, s: Ranvar) | zedfunc_multiply(z: Zedfunc, w: Zedfunc),
                "The product.";
            "/" [] = zedfunc_divide(z: Zedfunc, divisor: Number), "Each value, divided.";
            "^" [] = ranvar_power(r: Ranvar, copies: Number) | ranvar_compound(r: Ranvar, copies: Ranvar),
                "The sum of that many independent copies. A fraction of a copy is approximated.";
            "min" [variadic] = ranvar_min(r: Ranvar, s: Ranvar) | zedfunc_min(z: Zedfunc, w: Zedfunc),
                "The least.";
            "max" [variadic] = ranvar_max(r: Ranvar, s: Ranvar) | zedfunc_max(z: Zedfunc, w: Zedfunc),
                "The greatest.";
        }
        "Log-likelihoods" {
            "loglikelihood.poisson" [] = poisson_likelihood(mean: Number, k: Number),
                "The logarithm of the chance of `k`. Like those below, it fails if the chance is 0.";
            "loglikelihood.negativeBinomial" [] =
                negative_binomial_likelihood(mean: Number, dispersion: Number, k: Number)
                | inflated_likelihood(mean: Number, dispersion: Number, zeros: Number, k: Number),
                "The logarithm of the chance of `k`.";
            "loglikelihood.normal" [] = normal_likelihood(mean: Number, sigma: Number, x: Number),
                "The logarithm of the density at `x`.";
            "loglikelihood.logLogistic" [] = log_logistic_likelihood(median: Number, shape: Number, x: Number)
                | censored_likelihood(median: Number, shape: Number, x: Number, censored: Boolean),
                "The logarithm of the density at `x` or, if `censored`, of the chance of more than `x`.";
        }
        "Random draws" {
            "random.uniform" [draws] = random_unit(key: Flagset)
                | random_uniform(a: Number, b: Number, key: Flagset),
                "A number from `a` and under `b`, by default 0 and 1.";
            "random.normal" [draws] = random_standard(key: Flagset)
                | random_normal(mean: Number, sigma: Number, key: Flagset),
                "A normal number, by default of mean 0 and deviation 1.";
            "random.integer" [draws] = random_integer_to(b: Number, key: Flagset)
                | random_integer(a: Number, b: Number, key: Flagset),
                "An integer from `a`, or 1, to `b` included.";
            "random.binomial" [draws] = random_binomial(chance: Number, key: Flagset),
                "True with this chance.";
            "random.poisson" [draws] = random_poisson(mean: Number, key: Flagset),
                "A count, as in `poisson`.";
            "random.negativeBinomial" [draws] =
                random_negative_binomial(mean: Number, dispersion: Number, key: Flagset)
                | random_inflated(mean: Number, dispersion: Number, zeros: Number, key: Flagset),
                "A count, as in `negativeBinomial`.";
            "random.logLogistic" [draws] = random_log_logistic(median: Number, shape: Number, key: Flagset),
                "A log-logistic number, not rounded.";
            "montecarlo" [] = draw_count(draws: Number), "";
            "random.ranvar" [draws] = random_ranvar(r: Ranvar, key: Flagset), "A value of `r`.";
        }
    }
}
