"""Times whole processes."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

# A child's peak memory starts from its parent's, so each command is started by a bare Python.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
open(sys.argv[1], "w").write(f"{time.perf_counter() - start} {usage.ru_maxrss}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    output: str

    def last_row(self) -> list[float]:
        """The first row of the last tile, from `--format json`."""
        return [float(value) for value in json.loads(self.output)["tiles"][-1]["rows"][0]]


def measure(command: Sequence[str | Path], folder: Path, runs: int = 1) -> Measure:
    """The quickest of some runs."""
    measures = []
    for _ in range(runs):
        with tempfile.NamedTemporaryFile("r") as report:
            launcher = [sys.executable, "-S", "-c", LAUNCHER, report.name, *command]
            output = subprocess.run(
                launcher, cwd=folder, check=True, stdout=subprocess.PIPE, text=True
            ).stdout
            seconds, kilobytes = map(float, report.read().split())
        measures.append(Measure(seconds, kilobytes / 1024, output))
    return quickest(measures)


def quickest(measures: Iterable[Measure]) -> Measure:
    return min(measures, key=lambda run: run.seconds)


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))
