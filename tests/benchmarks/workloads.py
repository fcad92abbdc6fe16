"""The workloads. Each is `scripts/NAME.nvn`, whose last tile is its answer, and the peers that do the same."""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import chance
import frames
import loops


@dataclass(frozen=True)
class Workload:
    name: str
    # How many times faster than the fastest peer we aim to be.
    aim: float
    peers: dict[str, Callable[[], frames.Work]]
    # Whether `floor/main.rs` has it.
    floor: bool = False
    # How far apart two answers may be, as a share.
    tolerance: float = 1e-9


def grouping(aggregator: str, size: str, groups: int) -> Workload:
    peers = {"Polars": frames.group_polars, "DuckDB": frames.group_duckdb}
    return Workload(
        f"{aggregator}-{size}", 1.5, {name: partial(peer, aggregator, groups) for name, peer in peers.items()}
    )


WORKLOADS = [
    Workload(
        "join",
        2,
        {
            "Polars streaming": frames.join_streaming,
            "Polars eager": frames.join_eager,
            "DuckDB": frames.join_duckdb,
        },
        floor=True,
    ),
    Workload("reorder", 2, {"Polars with Numba": partial(loops.reorder, "sales.csv")}, floor=True),
    Workload("shuffled", 2, {"Polars with Numba": partial(loops.reorder, "shuffled.csv")}),
    Workload("breaks", 3, {"Numba": loops.breaks}, floor=True),
    Workload("newton", 3, {"Numba": loops.newton}, floor=True),
    *(
        grouping(aggregator, size, groups)
        for size, groups in [("100", 100), ("1m", 1_000_000)]
        for aggregator in ["sum", "avg", "median", "distinct"]
    ),
    Workload("by-at", 1.5, {"Polars": frames.by_at_polars, "DuckDB": frames.by_at_duckdb}),
    Workload("self-join", 1, {"Numba": loops.self_join}),
    Workload("outer-join", 1, {"DuckDB": frames.outer_join_duckdb}),
    Workload("fifo", 1, {"Numba": loops.fifo}),
    Workload("montecarlo", 1.5, {"Numba": chance.montecarlo}, tolerance=0.03),
    Workload("ranvars", 1, {"NumPy with SciPy": chance.ranvars}),
    Workload("parquet", 1, {"Polars": frames.parquet_polars, "DuckDB": frames.parquet_duckdb}),
    Workload("write", 1, {"Polars": frames.write_polars, "DuckDB": frames.write_duckdb}),
]


def time_peer(name: str, peer: str, runs: int) -> None:
    """Prints a peer's answer and best time. The first run, which compiles, is not counted."""
    work = next(workload for workload in WORKLOADS if workload.name == name).peers[peer]()
    answer, times = work(), []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    print(json.dumps({"answer": answer, "seconds": min(times)}))


if __name__ == "__main__":
    time_peer(sys.argv[1], sys.argv[2], int(sys.argv[3]))
