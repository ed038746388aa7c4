"""The inputs on a calculation sheet: each with its unit, where it came from, and whether it is assumed."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext as _

from analyses.editions import Edition
from analyses.methods.working import lookup
from analyses.models import Run
from assets.models.record import batches
from integrity.documents.blocks import Amount, Aside, Block, Cell, Column, Inline, Table, plain
from integrity.reports.words import RecordNames, worded

# A page or a PDF lists this many entries of a long input; the workbook lists them all.
MOST_ENTRIES = 60
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def path_cell(path: str, value: Any, choices: Mapping[str, str], figures: int = 4) -> Cell:
    if isinstance(value, bool) or value is None:
        return value
    if isinstance(value, int | float):
        return Amount(path, value, 7 if path.rpartition(".")[2].startswith("kp_") else figures)
    if isinstance(value, list):
        shown = "; ".join(plain(path_cell(path, each, choices)) for each in value[:MOST_ENTRIES])
        return (f"{shown}; …" if len(value) > MOST_ENTRIES else shown) or _("none")
    if isinstance(value, dict):
        return ", ".join(plain(path_cell(key, each, choices)) for key, each in value.items())
    if path.endswith("_on") and isinstance(value, str) and ISO_DATE.fullmatch(value):
        return date.fromisoformat(value)
    return gettext(choices[value]) if value in choices else value


def _leaves(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, f"{path}.{key}" if path else key)
    else:
        yield path, value


def _run_on(inputs: list[str]) -> str:
    """A line for each group of inputs, which is then named only once."""
    groups: dict[str, list[str]] = {}
    for text in inputs:
        group = text.partition(" = ")[0].rpartition(": ")[0]
        groups.setdefault(group and f"{group}: ", []).append(text.removeprefix(f"{group}: "))
    return "\n".join(group + "; ".join(texts) for group, texts in groups.items())


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


class InputTables:
    def __init__(self, run: Run, edition: Edition, names: RecordNames) -> None:
        self.run, self.edition, self.names = run, edition, names

    def blocks(self) -> Iterator[Block]:
        leaves = list(_leaves(self.run.inputs, ""))
        rows = [
            [self.label(path), self.cell(path, value), self.origin([path])]
            for path, value in leaves
            if not _is_table(value)
        ]
        yield Table(
            _("Inputs"), [Column(_("Input"), width=3), Column(_("Value"), width=2), Column(_("Origin"), width=5)], rows
        )
        yield from (table for path, value in leaves if _is_table(value) for table in self.entries(path, value))
        columns = [Column(_("Input"), width=4), Column(_("Value"), width=2), Column(_("Why"), width=4)]
        yield Table(_("Assumed values"), columns, list(self.assumed()), _("None."), MOST_ENTRIES)
        by_source: dict[str, list[Cell]] = {}
        for name, record in self.run.records.items():
            by_source.setdefault(record["source"], []).append(self.names.link(name))
        sources = [
            [Inline("", links), source or None] for source, shared in by_source.items() for links in batches(shared, 8)
        ]
        yield Table(_("Records used"), [Column(_("Record"), width=2), Column(_("Source"))], sources, most=MOST_ENTRIES)

    def by_origin(self) -> Table:
        """The inputs in running text, a row for each place that they came from. Lists are only counted."""
        groups: dict[str, list[str]] = {}
        for path, value in _leaves(self.run.inputs, ""):
            if _is_table(value):
                within = [each for each in self.run.origins if each.startswith(f"{path}.")] or [path]
                origin, shown = self.origin(within), _("%(count)s rows") % {"count": len(value)}
                origin = [each for each in origin if isinstance(each, Aside)] or [_("From the records")]
            else:
                origin, shown = self.origin([path]), plain(self.cell(path, value))
            groups.setdefault(" · ".join(map(plain, origin)) or _("Set by the check"), []).append(
                f"{self.label(path)} = {shown}"
            )
        for label, cell, why in self.assumed(only_defaults=True):
            groups.setdefault(why, []).append(f"{label} = {plain(cell)}")
        rows = [[origin, _run_on(batch)] for origin, inputs in groups.items() for batch in batches(inputs, 20)]
        return Table(_("Inputs"), [Column(_("Origin"), width=3), Column(_("Values"), width=7)], rows)

    def cell(self, path: str, value: Any) -> Cell:
        # Enough figures for a checker to get the same result.
        return path_cell(path, value, self.edition.working.choices, 6)

    def label(self, path: str, within: str = "") -> str:
        """`masses.2.z_m` reads "Masses 3: Height above the keel"."""
        words: list[str] = []
        known = [part for part in within.split(".") if part and not part.isdigit()]
        for part in path.split("."):
            if part.isdigit():
                words[-1] += f" {int(part) + 1}"
            else:
                known.append(part)
                words.append(gettext(self.edition.labels.get(".".join(known), part)))
        return ": ".join(dict.fromkeys(words))

    def origin_of(self, path: str) -> Mapping[str, Any]:
        while path and path not in self.run.origins:
            path = path.rpartition(".")[0]
        return self.run.origins.get(path, {})

    def origin(self, paths: list[str]) -> list[Cell]:
        origins = [self.origin_of(path) for path in paths]
        records = dict.fromkeys(name for origin in origins for name in origin.get("records", ()))
        cells: list[Cell] = [self.names.link(name) for name in list(records)[:4]]
        asides = dict.fromkeys(worded(origin["basis"]) for origin in origins if "basis" in origin)
        if any(origin.get("assumed") or origin.get("stand_in") for origin in origins):
            asides[_("Assumed")] = None
        return [*cells, *map(Aside, asides)]

    def entries(self, path: str, entries: list[dict[str, Any]]) -> Iterator[Table]:
        """A list's table, and then one for each list within its entries."""
        leaves = [dict(_leaves(entry, "")) for entry in entries]
        flat = [{key: value for key, value in entry.items() if not _is_table(value)} for entry in leaves]
        keys = list(dict.fromkeys(key for entry in flat for key in entry))
        columns = [Column(self.label(key, path), key, 2) for key in keys]
        rows = [
            [
                index + 1,
                *(column_cell(key, entry.get(key), self.edition.working.choices) for key in keys),
                self.origin([f"{path}.{index}.{key}" for key in entry]),
            ]
            for index, entry in enumerate(flat)
        ]
        yield Table(
            self.label(path), [Column("#", width=0.7), *columns, Column(_("Origin"), width=4)], rows, most=MOST_ENTRIES
        )
        for index, entry in enumerate(leaves):
            for key in (key for key in entry if key not in flat[index]):
                yield from self.entries(f"{path}.{index}.{key}", entry[key])

    def assumed(self, only_defaults: bool = False) -> Iterator[list[Cell]]:
        """Entries of one list that share an assumption share a row."""
        groups: dict[tuple[str, str], list[tuple[str, Any]]] = {}
        for path, origin in self.run.origins.items():
            if "default" in origin:
                why, value = _("The method's default"), origin["default"]
            elif not only_defaults and (origin.get("assumed") or origin.get("stand_in")):
                value = lookup(path, self.run.inputs)
                if origin.get("assumed"):
                    why = _("Rests on a value that is marked as assumed")
                else:
                    why = worded(origin["basis"]) if "basis" in origin else _("Stands in for missing data")
            else:
                continue
            general = ".".join(part for part in path.split(".") if not part.isdigit())
            groups.setdefault((general, why), []).append((path, value))
        for (general, why), members in groups.items():
            if len(members) > 3 and all(value == members[0][1] for _path, value in members):
                yield [f"{self.label(general)} (×{len(members)})", self.cell(general, members[0][1]), why]
            else:
                for path, value in members:
                    yield [self.label(path), _("See above") if _is_table(value) else self.cell(path, value), why]


def column_cell(key: str, value: Any, choices: Mapping[str, str]) -> Cell:
    """For a column whose heading carries the unit."""
    return value if type(value) in (int, float) else path_cell(key, value, choices)
