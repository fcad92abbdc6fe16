"""Times a model of order lines: one price, a full evaluation, and the same script with plain assignments."""

import random
import re
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from process import print_header

SCRIPT = Path(__file__).with_name("scripts").joinpath("model.nvn").read_text()
RUNS, CHANGES = 9, 1000


def build(envision: Path, text: str, binary: Path) -> Path:
    source = binary.with_suffix(".nvn")
    source.write_text(text)
    subprocess.run([envision, "build", source, "-o", binary], check=True)
    return binary


def run(binary: Path, *flags: str, commands: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [binary, "--timings", *flags], input=commands, capture_output=True, text=True, check=True
    )


def script_time(binary: Path) -> tuple[float, str]:
    """The milliseconds of the script's steps, and what it shows."""
    done = run(binary)
    return float(re.findall(r"([\d.]+) ms  run", done.stderr)[0]), done.stdout


def pair_times(binary: Path, pairs: list[str]) -> list[float]:
    """The milliseconds that the model takes over each `set` and the `get` after it."""
    done = run(binary, "--interactive", commands="".join(pairs))
    times = [
        float(time)
        for time in re.findall(r"^(?:done|evaluated .*) in ([\d.]+) ms$", done.stderr, re.MULTILINE)
    ]
    assert len(times) == 2 * len(pairs), done.stderr
    return [first + second for first, second in zip(times[::2], times[1::2], strict=True)]


def measure(envision: Path, products: int, folder: Path) -> None:
    text = SCRIPT.replace("100k", str(products))
    model = build(envision, text, folder / "model")
    plain = build(envision, text.replace("def dependency ", ""), folder / "plain")
    runs = [(script_time(model), script_time(plain)) for _ in range(RUNS)]
    assert all(one[1] == other[1] for one, other in runs), "the two scripts differ"
    with_dependencies, with_assignments = (min(pair[side][0] for pair in runs) for side in (0, 1))

    full = min(pair_times(model, [f"set Products.Price = {n}\nget Products.Total[1]\n" for n in range(RUNS)]))
    keys = random.Random(0).choices(range(1, products + 1), k=CHANGES)
    one = median(pair_times(model, [f"set Products.Price[{k}] = 9\nget Products.Total[{k}]\n" for k in keys]))
    print(
        f"| {products * 100:,} | {one * 1000:.1f} µs | {full:.1f} ms | 1/{full / one:,.0f} "
        f"| {with_dependencies:.1f} ms | {with_assignments:.1f} ms "
        f"| {with_dependencies / with_assignments:.2f} |"
    )


def report(envision: Path) -> None:
    print_header(
        "order lines", "one price", "full evaluation", "ratio", "script", "with assignments", "ratio"
    )
    with tempfile.TemporaryDirectory() as folder:
        for products in [1_000, 10_000, 100_000]:
            measure(envision, products, Path(folder))
