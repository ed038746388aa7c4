"""A method's inputs, gathered from records, with where each came from and what is missing."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Any, Self

from analyses.methods.notices import Note
from analyses.models import Run
from assets.models import Record

EMPTY = (None, "")


def reference(record: Any) -> str:
    return f"{_label(record._meta)}:{record.pk}"


@cache
def _label(meta: Any) -> str:
    return meta.label_lower


class Case:
    """One call of one method. Inputs are set by path (`masses.2.z_m`), and lists must be filled in order."""

    def __init__(self, method: str, *label: Note) -> None:
        self.method = method
        self.label = list(label)
        self.values: dict[str, Any] = {}
        self.origins: dict[str, dict[str, Any]] = {}
        self.records: dict[str, Record] = {}
        self.gaps: list[dict[str, str]] = []
        self.notes: list[Note] = []
        # Other methods to show beside this case, if it turns out to govern.
        self.beside: list[Case] = []
        self.runnable = True

    def branch(self, *label: Note, method: str = "", only: Collection[str] | None = None) -> Self:
        """A copy to go on from: for one more storm, say, or for another method that takes `only` some of the keys."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), values=dict(self.values), origins=dict(self.origins))
        if only:
            for path in self.values.keys() - only:
                if path.partition(".")[0] not in only:
                    del other.values[path], other.origins[path]
        other.method, other.label, other.beside = method or self.method, [*self.label, *label], []
        other.records, other.gaps, other.notes = dict(self.records), list(self.gaps), list(self.notes)
        return other

    def need(self, record: Record, *columns: str, at: str = "", **renamed: str) -> None:
        """Inputs that must be on record; `key="column"` if the names differ. Without one, nothing is computed."""
        for column in self._copy(record, columns, renamed, at):
            self.lack(record, column)

    def want(self, record: Record, *columns: str, at: str = "", **renamed: str) -> None:
        """Inputs without which the method still runs, and may fail, but cannot pass."""
        for column in self._copy(record, columns, renamed, at):
            self.lack(record, column, runnable=True)

    def take(self, record: Record, *columns: str, at: str = "", **renamed: str) -> None:
        """Inputs whose default may stand in: a material constant, or a value on the safe side."""
        self._copy(record, columns, renamed, at)

    def rows(self, key: str, records: Sequence[Record], need: Sequence[str], take: Sequence[str] = ()) -> None:
        """Add one entry to the list `key` for each record."""
        first = self.count(key)
        for index, record in enumerate(records, first):
            self.need(record, *need, at=f"{key}.{index}")
            self.take(record, *take, at=f"{key}.{index}")

    def count(self, key: str) -> int:
        """How many entries the list `key` has so far."""
        prefix = f"{key}."
        return len({path.removeprefix(prefix).split(".")[0] for path in self.values if path.startswith(prefix)})

    def put(
        self,
        path: str,
        value: Any,
        basis: Note | None = None,
        uses: Iterable[tuple[Record, str]] = (),
        run: Run | None = None,
        stand_in: bool = False,
    ) -> None:
        """An input worked out here, by the rule `basis`, from the records' columns in `uses` or an earlier `run`.

        `stand_in` marks a safe value used for want of data, which the sheet lists as assumed.
        """
        origin: dict[str, Any] = {}
        for record, column in uses:
            self.records[name := reference(record)] = record
            if name not in origin.setdefault("records", []):
                origin["records"].append(name)
            if column in record.assumed:
                origin["assumed"] = True
        if run is not None:
            origin["run"] = run.fingerprint
            if run.indicative:
                origin["assumed"] = True
        if basis:
            origin["basis"] = basis.stored()
        if stand_in:
            origin["stand_in"] = True
        self.values[path], self.origins[path] = value, origin

    def lack(self, record: Record, column: str, runnable: bool = False) -> None:
        """Name what is missing: a column of `record`, or a related name such as `sections`."""
        gap = {"record": reference(record), "column": column}
        if gap not in self.gaps:
            self.gaps.append(gap)
        self.runnable = self.runnable and runnable

    def cannot(self, why: Note) -> None:
        """Give up, for a reason other than an empty box."""
        self.notes.append(why)
        self.runnable = False

    @property
    def inputs(self) -> dict[str, Any]:
        if "." not in "".join(self.values):
            return dict(self.values)
        nested: dict[str, Any] = {}
        for path, value in self.values.items():
            *parents, last = path.split(".")
            holder = nested
            for parent in parents:
                holder = holder.setdefault(parent, _Branch())
            holder[last] = value
        return {key: _listed(value) for key, value in nested.items()}

    def identity(self) -> list[Any]:
        """All that a run of this case depends on."""
        notes = [note.stored() for note in (*self.label, *self.notes)]
        beside = [case.identity() for case in self.beside]
        return [self.method, self.values, self.origins, self.gaps, notes, self.runnable, beside]

    def _copy(self, record: Record, columns: Sequence[str], renamed: dict[str, str], at: str) -> list[str]:
        empty = []
        name = reference(record)
        self.records[name] = record
        # Shared by the inputs of one record, which makes a large fleet's cases much cheaper.
        recorded, assumed = {"records": [name]}, {"records": [name], "assumed": True}
        for key, column in (*zip(columns, columns, strict=True), *renamed.items()):
            value = getattr(record, column)
            if value in EMPTY:
                empty.append(column)
            else:
                path = f"{at}.{key}" if at else key
                self.values[path], self.origins[path] = value, assumed if column in record.assumed else recorded
        return empty


class _Branch(dict[str, Any]):
    """An object or list that was built from paths, as against a value that was given whole."""


def _listed(value: Any) -> Any:
    if not isinstance(value, _Branch):
        return value
    if all(key.isdigit() for key in value):
        return [_listed(item) for item in value.values()]
    return {key: _listed(item) for key, item in value.items()}
