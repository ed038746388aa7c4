"""Runs the reference cases that ship with each method."""

import json
from dataclasses import dataclass
from typing import Any

from analyses.methods.notices import Refusal
from analyses.methods.registry import case_files, get_method
from analyses.methods.working import ABSENT, lookup


@dataclass(frozen=True)
class Comparison:
    """One expected value against ours. With no tolerance they must be equal."""

    path: str
    expected: Any
    computed: Any
    basis: str
    relative: float | None = None
    absolute: float | None = None

    @property
    def agrees(self) -> bool:
        if self.relative is None and self.absolute is None:
            return self.computed == self.expected and isinstance(self.computed, bool) == isinstance(self.expected, bool)
        if not isinstance(self.computed, int | float):
            return False
        allowed = max((self.relative or 0) * abs(self.expected), self.absolute or 0)
        return abs(self.computed - self.expected) <= allowed


def reference_cases(method: str) -> list[dict[str, Any]]:
    return [case for path in case_files()[method] for case in json.loads(path.read_text(encoding="utf-8"))]


def compare(case: dict[str, Any]) -> list[Comparison]:
    try:
        outputs = get_method(case["method"]).run(case["inputs"]).outputs
    except Refusal as refusal:
        return [Comparison(refusal.field, ABSENT, refusal.note.code, "")]
    return [
        Comparison(path, want["value"], lookup(path, outputs), want["basis"], want.get("rel"), want.get("abs"))
        for path, want in case["expect"].items()
    ]
