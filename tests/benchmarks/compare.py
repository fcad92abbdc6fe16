"""Runs Envision beside its peers, checks that their answers agree, and prints Markdown tables."""

import argparse
import json
import math
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import edit_loop
import inputs
import model
from process import Measure, measure, print_header, print_row, quickest
from workloads import WORKLOADS, Workload

HERE = Path(__file__).resolve().parent
LINES = 10_000_000


@dataclass(frozen=True)
class Bench:
    envision: Path
    scratch: Path
    runs: int
    rounds: int

    def data(self, lines: int = LINES) -> Path:
        folder = self.scratch / f"data-{lines}"
        inputs.make(folder, lines)
        return folder

    def build(self, name: str, edit: tuple[str, str] = ("", ""), suffix: str = "") -> Path:
        script, binary = self.scratch / f"{name}.nvn", self.scratch / (name + suffix)
        script.write_text((HERE / "scripts" / script.name).read_text().replace(*edit))
        subprocess.run([self.envision, "build", script, "-o", binary], check=True)
        return binary

    def time(self, binary: Path, *flags: str, lines: int = LINES) -> Measure:
        return measure([binary, "--format", "json", *flags], self.data(lines), self.runs)

    def time_peer(self, workload: Workload, peer: str) -> Measure:
        """The time is the one that the peer reports, and the output its answer."""
        command: list[str | Path] = [sys.executable, "-B", HERE / "workloads.py", workload.name, peer]
        whole = measure([*command, str(self.runs)], self.data())
        result = json.loads(whole.output)
        return Measure(result["seconds"], whole.megabytes, json.dumps(result["answer"]))

    def in_turns(self, contenders: Mapping[str, Callable[[], Measure]]) -> dict[str, Measure]:
        """The best of each. They take turns, so that a slow spell of the machine falls on all alike."""
        rounds = [{name: time() for name, time in contenders.items()} for _ in range(self.rounds)]
        return {name: quickest(each[name] for each in rounds) for name in contenders}


def agree(workload: Workload, who: str, ours: list[float], theirs: list[float]) -> None:
    pairs = zip(ours, theirs, strict=True)
    if not all(math.isclose(one, other, rel_tol=workload.tolerance) for one, other in pairs):
        sys.exit(f"{workload.name}: Envision gives {ours}, and {who} gives {theirs}")


def side_by_side(bench: Bench, workloads: list[Workload]) -> None:
    floor = bench.scratch / "floor"
    flags = ["--edition=2024", "-Copt-level=3", "-Ctarget-cpu=native"]
    subprocess.run(["rustc", *flags, HERE / "floor/main.rs", "-o", floor], check=True)
    print_header("workload", "Envision", "peers", "times faster", "aim", "hand-written Rust")
    for workload in workloads:
        contenders: dict[str, Callable[[], Measure]] = {
            "Envision": partial(bench.time, bench.build(workload.name)),
            **{peer: partial(bench.time_peer, workload, peer) for peer in workload.peers},
        }
        if workload.floor:
            contenders["the floor"] = partial(measure, [floor, workload.name], bench.data(), bench.runs)
        best = bench.in_turns(contenders)
        ours = best.pop("Envision")
        for who, theirs in best.items():
            agree(workload, who, ours.last_row(), json.loads(theirs.output))
        peers = [f"{peer} {spent(best[peer])}" for peer in workload.peers]
        by_hand = f"{best['the floor'].seconds:.3f} s" if workload.floor else ""
        ratio = min(best[peer].seconds for peer in workload.peers) / ours.seconds
        verdict = f"{workload.aim}" + ("" if ratio >= workload.aim else ", missed")
        print_row(workload.name, spent(ours), "; ".join(peers), f"{ratio:.1f}", verdict, by_hand)


def spent(run: Measure) -> str:
    return f"{run.seconds:.3f} s, {run.megabytes:.0f} MB"


def scaling(bench: Bench) -> None:
    print_header("workload", "at a tenth of the size", "at full size", "growth in time", "in memory")
    for name in ["join", "reorder", "shuffled", "queue"]:
        full, tenth = bench.build(name), bench.build(name, ("10m", "1m"), "-tenth")
        sizes = {"large": partial(bench.time, full), "small": partial(bench.time, tenth, lines=LINES // 10)}
        large, small = bench.in_turns(sizes).values()
        growth = [large.seconds / small.seconds, large.megabytes / small.megabytes]
        print_row(name, spent(small), spent(large), *(f"{ratio:.1f}" for ratio in growth))
    print_header("workload", "one thread", "two threads", "gain")
    for name in ["breaks", "newton", "self-join", "join"]:
        binary = bench.build(name)
        one, two = bench.in_turns({n: partial(bench.time, binary, "--threads", n) for n in "12"}).values()
        if one.output != two.output:
            sys.exit(f"{name}: the result changes with the number of threads")
        print_row(name, f"{one.seconds:.3f} s", f"{two.seconds:.3f} s", f"{one.seconds / two.seconds:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "only", nargs="*", help="names of workloads, `scaling`, `model` or `edit`; by default, all"
    )
    parser.add_argument("--runs", type=int, default=3, help="how many runs each contender has in a round")
    parser.add_argument("--rounds", type=int, default=3, help="the best run of all the rounds counts")
    parser.add_argument("--envision", type=Path, required=True)
    parser.add_argument("--scratch", type=Path, required=True)
    options = parser.parse_args()
    known = [workload.name for workload in WORKLOADS] + ["scaling", "model", "edit"]
    chosen = options.only or known
    if unknown := set(chosen) - set(known):
        parser.error(f"no such workload: {', '.join(unknown)}; choose among {', '.join(known)}")

    bench = Bench(options.envision.resolve(), options.scratch.resolve(), options.runs, options.rounds)
    bench.data()
    os.environ["ENVISION_CACHE"] = str(bench.scratch / "cache")
    if workloads := [workload for workload in WORKLOADS if workload.name in chosen]:
        side_by_side(bench, workloads)
    if "scaling" in chosen:
        scaling(bench)
    if "model" in chosen:
        model.report(bench.envision)
    if "edit" in chosen:
        edit_loop.report(bench.envision, bench.data())


if __name__ == "__main__":
    main()
