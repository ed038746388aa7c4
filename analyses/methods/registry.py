"""Finds the methods: `<discipline>/<name>.py` holds `METHOD`, and `<discipline>/cases/<name>.json` its cases.

A method is imported only when it is asked for, so that one calculation does not pay for all of them.
"""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analyses.methods.notices import Notice, Refusal, _

if TYPE_CHECKING:
    from analyses.methods.method import Method

UNKNOWN_METHOD = Notice("unknown_method", _("Expected the name of a method: {choices}."))


@cache
def case_files() -> dict[str, list[Path]]:
    """Each method's files of reference cases; extra ones are named `<name>.<anything>.json`."""
    files: dict[str, list[Path]] = {}
    for path in sorted(Path(__file__).parent.glob("*/cases/*.json")):
        files.setdefault(path.name.split(".")[0], []).append(path)
    return files


def method_names() -> list[str]:
    return sorted(case_files())


def get_method(name: str) -> "Method[Any]":
    if not isinstance(name, str) or name not in case_files():
        raise Refusal("method", UNKNOWN_METHOD(choices=", ".join(method_names())))
    discipline = case_files()[name][0].parent.parent.name
    return import_module(f"{__package__}.{discipline}.{name}").METHOD


def calculate(method: str, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Run one case and return its outputs, with any `warnings` in English. Raises `Refusal`."""
    result = get_method(method).run(dict(inputs))
    return {**result.outputs, "warnings": [{"code": note.code, "message": note.worded()} for note in result.notes]}
