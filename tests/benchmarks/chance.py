"""The peers of the workloads on uncertainty. Each prepares, then gives the work to time."""

import numpy as np
from numba import njit, prange
from scipy import fft, special

from frames import Work
from loops import Numbers


@njit(parallel=True)
def simulate(rates: Numbers, seasons: Numbers, draws: int) -> tuple[float, float]:
    all_lost, all_held = 0.0, 0.0
    for turn in prange(len(rates)):
        # A draw costs more at a high rate, so each thread gets rates from the whole range.
        rate, lost, held = rates[turn * 7919 % len(rates)], 0.0, 0.0
        for _ in range(draws):
            stock, arriving, later = np.rint(4 * rate), 0.0, 0.0
            for season in seasons:
                demand = np.random.poisson(rate * season)
                sold = min(stock + arriving, demand)
                stock, arriving = stock + arriving - sold, later
                later = np.rint(6 * rate) - stock - arriving if stock + arriving < 3 * rate else 0.0
                lost += demand - sold
                held += stock
        all_lost += lost / draws
        all_held += held / draws
    return all_lost, all_held


def montecarlo() -> Work:
    rates, seasons = 0.5 + np.arange(1, 1001) / 50, 1 + 0.3 * np.sin(np.arange(1, 53) / 8)
    return lambda: list(simulate(rates, seasons, 1000))


def ranvars() -> Work:
    """Convolves the masses, as for any two laws, and does not use that Poisson's laws add up."""
    counts = np.arange(128.0)
    log_factorials = special.gammaln(counts + 1)

    def spectrum(means: Numbers) -> Numbers:
        masses = np.exp(np.log(means)[:, None] * counts - means[:, None] - log_factorials)
        return fft.rfft(masses, workers=-1)

    def work() -> list[float]:
        totals = np.zeros(2)
        # In blocks that stay in the cache. No sum has any weight past 127, so none wraps round.
        for rates in np.split(0.5 + np.arange(1, 100_001) / 5000, 50):
            below = fft.irfft(spectrum(rates) * spectrum(2 * rates + 1), workers=-1).cumsum(axis=1)
            totals += [(below < level - 1e-12).sum() for level in (0.5, 0.95)]
        return list(totals)

    return work
