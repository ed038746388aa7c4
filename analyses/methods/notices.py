"""Warnings and refusals, kept as a code and SI numbers so that they can be worded in any language and units."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

NOTICES: dict[str, "Notice"] = {}


def _(text: str) -> str:
    """Mark English text for the message catalogue. Whoever displays it translates it."""
    return text


@dataclass(frozen=True)
class Notice:
    """Something a calculation can have to say. Stored runs cite `code`, so it is never renamed or removed.

    Placeholders in `text` end in their unit, like any key (`{water_depth_m}`), and the text itself names no unit.
    """

    code: str
    text: str
    outside_validity: bool = False
    # Said in lists of verdicts even beside a pass.
    headline: bool = False

    def __post_init__(self) -> None:
        if NOTICES.setdefault(self.code, self) != self:
            raise ValueError(f"Two notices share the code {self.code!r}.")

    def __call__(self, **values: float | str) -> "Note":
        if not values:
            return self._bare
        return Note(
            self.code, {key: value if isinstance(value, str) else float(value) for key, value in values.items()}
        )

    @cached_property
    def _bare(self) -> "Note":
        return Note(self.code)


def _bare_value(key: str, value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.6g}"


@dataclass(frozen=True)
class Note:
    """One occurrence of a notice, with its numbers."""

    code: str
    values: Mapping[str, Any] = field(default_factory=dict)

    @property
    def outside_validity(self) -> bool:
        return self.code in NOTICES and NOTICES[self.code].outside_validity

    @property
    def headline(self) -> bool:
        return self.code in NOTICES and NOTICES[self.code].headline

    def stored(self) -> dict[str, Any]:
        """As JSON, from which `Note(**stored)` makes it again."""
        return {"code": self.code, "values": dict(self.values)}

    def worded(self, translate: Callable[[str], str] = _, show: Callable[[str, Any], str] = _bare_value) -> str:
        shown = {key: show(key, value) for key, value in self.values.items()}
        try:
            return translate(NOTICES[self.code].text).format(**shown)
        except KeyError:
            return " ".join([self.code, *(f"{key} = {value}" for key, value in shown.items())])


class Refusal(Exception):
    """An input that a method cannot take. `field` is its path, such as `coatings.0.thickness_m`."""

    def __init__(self, field: str, note: Note) -> None:
        super().__init__(field, note)
        self.field = field
        self.note = note

    def __str__(self) -> str:
        return f"{self.field}: {self.note.worded()}"


NO_SOLUTION = Notice("no_solution", _("The calculation found no finite answer for these inputs."))


class SolverFailure(Refusal):
    """The inputs were accepted, but no answer came of them."""

    def __init__(self, field: str = "inputs", note: Note | None = None) -> None:
        super().__init__(field, note or NO_SOLUTION())
