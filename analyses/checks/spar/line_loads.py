"""The worst loads that the mooring check found on one line."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from analyses.checking import Facts
from analyses.checks.spar.chaining import MOORING
from analyses.methods.notices import Note, Notice, _
from analyses.models import Run
from assets.models import MooringLine

LINE = Notice("spar_line", _("Line {name}"))
TOWARDS = Notice("spar_towards", _("towards {heading_deg}"))
WITHOUT = Notice("spar_without", _("without line {lines}"))


class LineLoad(NamedTuple):
    run: Run
    label: list[Note]
    # The line's row of the mooring method's `envelope`.
    worst: dict[str, Any]


def line_loads(facts: Facts, line: MooringLine) -> Iterator[LineLoad | None]:
    """One for each storm and state of the mooring in which the line holds; None where that has no result."""
    for run in facts.runs[MOORING].values():
        for case in run.cases or [{"kept": {}}]:
            rows = {row["name"]: row for row in case["kept"].get("envelope", ())}
            if (row := rows.get(str(line.number))) is None:
                yield None
            elif row["max_tension_n"]:
                label = [LINE(name=row["name"]), *(Note(**note) for note in case["label"])]
                label += [
                    TOWARDS(heading_deg=row["heading_deg"]),
                    *([WITHOUT(lines=row["lost"])] if row["lost"] else []),
                ]
                yield LineLoad(run, label, row)
