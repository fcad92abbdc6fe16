"""The peers written with Polars and DuckDB. Each prepares, then gives the work to time."""

from collections.abc import Callable
from datetime import date

import duckdb
import polars as pl

Work = Callable[[], list[float]]


def row(frame: pl.DataFrame) -> list[float]:
    return [float(value) for value in frame.row(0)]


def sql(query: str, *untimed: str) -> Work:
    connection = duckdb.connect()
    for statement in untimed:
        connection.execute(statement)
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


def lines_polars(groups: int) -> pl.LazyFrame:
    """The table that the grouping scripts make. Everyone is timed making it."""
    n = pl.col("N")
    numbers = pl.LazyFrame().select(N=pl.int_range(1, 10_000_001))
    return numbers.select(Key=n * 48271 % 2147483647 % groups, Value=(n * 16807 % 1000003 % 1000).cast(float))


def lines_duckdb(groups: int) -> str:
    columns = f"n * 48271 % 2147483647 % {groups} as Key, (n * 16807 % 1000003 % 1000)::double as Value"
    return f"(select {columns}, n from numbers)"


def over_numbers(query: str) -> Work:
    """DuckDB goes through `range` on one thread, so it is given the line numbers as a table."""
    return sql(query, "create table numbers as from range(1, 10000001) numbers(n)")


def group_polars(aggregator: str, groups: int) -> Work:
    value = pl.col("Value")
    known = {"sum": value.sum(), "avg": value.mean(), "median": value.median(), "distinct": value.n_unique()}
    query = lines_polars(groups).group_by("Key").agg(known[aggregator]).select(pl.len(), value.sum())
    return lambda: row(query.collect())


def group_duckdb(aggregator: str, groups: int) -> Work:
    call = "count(distinct Value)" if aggregator == "distinct" else f"{aggregator}(Value)"
    return over_numbers(
        f"select count(*), sum(v) from (select {call} v from {lines_duckdb(groups)} group by Key)"
    )


def by_at_polars() -> Work:
    totals = lines_polars(1_000_000).group_by("Key").agg(pl.col("Value").sum())
    wanted = pl.LazyFrame().select(Key=pl.int_range(1, 1_000_001) * 7 % 1_500_000)
    query = wanted.join(totals, on="Key", how="left").select(pl.col("Value").sum())
    return lambda: row(query.collect())


def by_at_duckdb() -> Work:
    totals = f"(select Key, sum(Value) v from {lines_duckdb(1_000_000)} group by Key)"
    return over_numbers(
        f"select sum(v) from range(1, 1000001) t(w) left join {totals} on Key = w * 7 % 1500000"
    )


def outer_join_duckdb() -> Work:
    pairs = f"range(1, 1000001) t(sku) join {lines_duckdb(1_000_000)} on Key = sku"
    return over_numbers(f"select sum(n % 20) from {pairs} where n % 20 >= sku % 10")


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
