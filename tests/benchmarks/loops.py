"""The peers written with Numba. Each prepares, then gives the work to time."""

from typing import TypeAlias

import numpy as np
import polars as pl
from numba import njit, prange
from numpy.typing import NDArray

from frames import Work

Numbers: TypeAlias = NDArray[np.float64]


@njit
def lost_sales(sku: NDArray[np.uint32], qty: Numbers) -> float:
    stocks, lost = np.full(sku.max() + 1, 100.0), 0.0
    for line in range(len(sku)):
        stock = stocks[sku[line]]
        sold = min(stock, qty[line])
        stock -= sold
        stocks[sku[line]] = stock + 80 if stock < 10 else stock
        lost += qty[line] - sold
    return lost


def reorder(file: str) -> Work:
    def work() -> list[float]:
        types = {"Sku": pl.Categorical(), "Date": pl.Date(), "Qty": pl.Float64()}
        sales = pl.read_csv(file, columns=list(types), schema_overrides=types)
        if not sales["Date"].is_sorted():
            sales = sales.sort("Date", maintain_order=True)
        return [lost_sales(sales["Sku"].to_physical().to_numpy(), sales["Qty"].to_numpy())]

    return work


@njit(parallel=True)
def cost_with_breaks(lines: int, least: Numbers, prices: Numbers) -> float:
    total = 0.0
    for line in prange(lines):
        qty, price = float((line + 1) * 7919 % 1000), 0.0
        for step in range(len(least)):
            if least[step] <= qty:
                price = prices[step]
        total += price * qty
    return total


def breaks() -> Work:
    n = np.arange(1.0, 9.0)
    return lambda: [cost_with_breaks(20_000_000, (n - 1) ** 2 * 15, 10 - n / 2)]


@njit(parallel=True)
def sum_of_roots(lines: int) -> float:
    total = 0.0
    for line in prange(lines):
        square = x = 1.0 + (line + 1) * 7919 % 10000
        while abs(x * x - square) > 1e-6:
            x = (x + square / x) / 2
        total += x
    return total


def newton() -> Work:
    return lambda: [sum_of_roots(5_000_000)]


@njit(parallel=True)
def count_dearer(prices: Numbers) -> int:
    total = 0
    for line in prange(len(prices)):
        price, dearer = prices[line], 0
        for other in range(len(prices)):
            dearer += prices[other] > price
        total += dearer
    return total


def self_join() -> Work:
    return lambda: [count_dearer(np.arange(1.0, 30_001.0) * 7919 % 10007)]


@njit
def cost_of_sales(lines: int, skus: int) -> float:
    """The lots of each SKU are a linked list, whose nodes are the lines that bought them."""
    units, prices, following = np.empty(lines + 1), np.empty(lines + 1), np.zeros(lines + 1, np.int32)
    oldest, newest, total = np.zeros(skus, np.int32), np.zeros(skus, np.int32), 0.0
    for n in range(1, lines + 1):
        sku, qty = n % skus, float(n * 48271 % 2147483647 % 41 - 21)
        if qty > 0:
            units[n], prices[n] = qty, 1 + n % 7
            if oldest[sku] == 0:
                oldest[sku] = n
            else:
                following[newest[sku]] = n
            newest[sku] = n
        while qty < 0 and oldest[sku] != 0:
            lot = oldest[sku]
            taken = min(units[lot], -qty)
            total += taken * prices[lot]
            qty += taken
            units[lot] -= taken
            if units[lot] == 0:
                oldest[sku] = following[lot]
    return total


def fifo() -> Work:
    return lambda: [cost_of_sales(10_000_000, 1000)]
