"""The peers written with Polars and DuckDB. Each prepares, then gives the work to time."""

from collections.abc import Callable
from datetime import date

import duckdb
import numpy as np
import polars as pl

Work = Callable[[], list[float]]


def row(frame: pl.DataFrame) -> list[float]:
    return [float(value) for value in frame.row(0)]


def sql(query: str, **tables: pl.DataFrame) -> Work:
    connection = duckdb.connect()
    for name, table in tables.items():
        columns = {column: table[column].to_numpy() for column in table.columns}
        connection.register("columns", columns)
        connection.execute(f"create table {name} as from columns")
    return lambda: [float(value) for value in connection.execute(query).fetchall()[0]]


def margins(sales: pl.LazyFrame) -> pl.LazyFrame:
    margin = pl.col("Margin")
    return (
        sales.filter(pl.col("Date") >= date(2023, 3, 1), pl.col("Qty") > 2)
        .join(pl.scan_csv("items.csv"), on="Sku")
        .group_by("Category")
        .agg(Margin=(pl.col("Qty") * (pl.col("Price") - pl.col("Cost"))).sum())
        .select(pl.len(), total=margin.sum(), most=margin.max())
    )


def join_streaming() -> Work:
    query = margins(pl.scan_csv("sales.csv", schema_overrides={"Date": pl.Date}))
    return lambda: row(query.collect(engine="streaming"))


def join_eager() -> Work:
    return lambda: row(margins(pl.read_csv("sales.csv", schema_overrides={"Date": pl.Date}).lazy()).collect())


def join_duckdb() -> Work:
    return sql("""select count(*), sum(m), max(m) from (
        select sum(Qty * (Price - Cost)) m from 'sales.csv' join 'items.csv' using (Sku)
        where Date >= '2023-03-01' and Qty > 2 group by Category)""")


def lines(groups: int) -> pl.DataFrame:
    """The table that the grouping scripts make. They are timed making it, and the peers are not."""
    n = np.arange(1, 10_000_001)
    return pl.DataFrame({"Key": n * 48271 % 2147483647 % groups, "Value": (n * 16807 % 1000003 % 1000) * 1.0})


def group_polars(aggregator: str, groups: int) -> Work:
    value = pl.col("Value")
    known = {"sum": value.sum(), "avg": value.mean(), "median": value.median(), "distinct": value.n_unique()}
    query = lines(groups).lazy().group_by("Key").agg(known[aggregator]).select(pl.len(), value.sum())
    return lambda: row(query.collect())


def group_duckdb(aggregator: str, groups: int) -> Work:
    call = "count(distinct Value)" if aggregator == "distinct" else f"{aggregator}(Value)"
    return sql(f"select count(*), sum(v) from (select {call} v from lines group by Key)", lines=lines(groups))


def wanted() -> pl.DataFrame:
    return pl.DataFrame({"Key": np.arange(1, 1_000_001) * 7 % 1_500_000})


def by_at_polars() -> Work:
    totals = lines(1_000_000).lazy().group_by("Key").agg(pl.col("Value").sum())
    query = wanted().lazy().join(totals, on="Key", how="left").select(pl.col("Value").sum())
    return lambda: row(query.collect())


def by_at_duckdb() -> Work:
    query = (
        "select sum(v) from wanted left join (select Key, sum(Value) v from lines group by Key) using (Key)"
    )
    return sql(query, lines=lines(1_000_000), wanted=wanted())


def outer_join_duckdb() -> Work:
    n = np.arange(1, 10_000_001)
    sales = pl.DataFrame({"Ref": n * 48271 % 2147483647 % 1_000_000, "Qty": n % 20})
    query = "select sum(Qty) from range(1, 1000001) skus(n) join sales on Ref = n where Qty >= n % 10"
    return sql(query, sales=sales)


def parquet_polars() -> Work:
    qty = pl.col("Qty")
    totals = pl.scan_parquet("sales.parquet").group_by("Sku").agg(qty.sum())
    query = totals.select(pl.len(), total=qty.sum(), most=qty.max())
    return lambda: row(query.collect(engine="streaming"))


def parquet_duckdb() -> Work:
    return sql("select count(*), sum(q), max(q) from (select sum(Qty) q from 'sales.parquet' group by Sku)")


def write_polars() -> Work:
    def work() -> list[float]:
        sales = pl.scan_parquet("sales.parquet")
        sales.sink_csv("written.csv")
        return row(sales.select(pl.len()).collect())

    return work


def write_duckdb() -> Work:
    return sql("copy (from 'sales.parquet') to 'written.csv'")
