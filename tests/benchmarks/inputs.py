"""The seeded files that the workloads read."""

from pathlib import Path

import numpy as np
import polars as pl

SKUS = 50_000
FIRST_DAY = 19_358  # 2023-01-01, counted from 1970


def make(folder: Path, lines: int) -> None:
    """Writes items, and sales in date order, shuffled and as Parquet, unless they are there."""
    if (folder / "sales.parquet").exists():
        return
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(7)
    skus = pl.Series([f"SKU-{number:06}" for number in range(SKUS)])
    categories = [f"Category {number}" for number in random.integers(0, 40, SKUS)]
    items = pl.DataFrame({"Sku": skus, "Category": categories, "Cost": random.integers(50, 2000, SKUS) / 100})
    items.write_csv(folder / "items.csv")
    days = np.sort(random.integers(FIRST_DAY, FIRST_DAY + 730, lines, dtype=np.int32))
    sales = pl.DataFrame(
        {
            "Sku": skus.gather(random.integers(0, SKUS, lines)),
            "Date": pl.Series(days).cast(pl.Date),
            "Qty": random.integers(1, 20, lines),
            "Price": random.integers(100, 5000, lines) / 100,
        }
    )
    sales.write_csv(folder / "sales.csv")
    sales[random.permutation(lines)].write_csv(folder / "shuffled.csv")
    sales.write_parquet(folder / "sales.parquet")
