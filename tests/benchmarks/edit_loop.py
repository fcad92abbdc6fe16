"""The time from an edit to its result, through `envision run`."""

import itertools
import subprocess
import time
from pathlib import Path

from process import measure, print_header, print_row

OPENING = """read "items.csv" as Items[sku] with
  Sku : text
  Category : text
  Cost : number
table Categories[category] = by Items.Category
table Steps = extend.range(5)
Items.V0 = Items.Cost * FACTOR
// COMMENT
"""

# Eleven lines, in the mix that long scripts have: arithmetic, aggregations, filters and tiles.
SECTION = """Items.A{n} = Items.V{before} * 1.{lines}{n} + if Items.Cost > {n} then 1 else Items.Cost / {n}
Categories.Total{n} = sum(Items.A{n})
Items.Share{n} = Items.A{n} /. Categories.Total{n}
Items.Label{n} = "\\{{Items.Category}} {n}"
where Items.Share{n} > 0.0001
  Categories.Peak{n} = max(Items.A{n}) default 0
Items.V{n} = min(100, max(Items.A{n} - Items.Share{n}, round(Categories.Peak{n} / 10)))
show table "TITLE {n}" with
  category
  Categories.Total{n}
  argmax(Items.V{n}, Items.Label{n}) into Categories
"""


def script(lines: int, factor: str, title: str, comment: str) -> str:
    sections = (SECTION.format(n=n, before=n - 1, lines=lines) for n in range(1, (lines - 8) // 11 + 1))
    text = OPENING + "".join(sections)
    return text.replace("FACTOR", factor).replace("TITLE", title).replace("COMMENT", comment)


def report(envision: Path, data: Path) -> None:
    subprocess.run([envision, "clean"], check=True, capture_output=True)
    path = data / "edited.nvn"
    edits = (f"{time.time():.0f}{number}" for number in itertools.count())

    def run(text: str, verb: str = "run") -> str:
        path.write_text(text)
        return f"{measure([envision, verb, path], data).seconds:.3f} s"

    print("\nThe first run, which builds the runtime:", end=" ")
    print(run(script(19, "1", "Totals", "")))
    print_header("lines", "`check`", "new script", "a formula changed", "a title", "a comment", "unchanged")
    for lines in [30, 500, 1000, 2000]:
        factor, other, title, comment = f"1.{next(edits)}", f"1.{next(edits)}", next(edits), next(edits)
        print_row(
            str(lines),
            run(script(lines, factor, "Totals", ""), "check"),
            run(script(lines, factor, "Totals", "")),
            run(script(lines, other, "Totals", "")),
            run(script(lines, other, title, "")),
            run(script(lines, other, title, f"\n// {comment}")),
            run(path.read_text()),
        )
