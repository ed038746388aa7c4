"""How a method shows its working: what a calculation sheet prints for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

ABSENT: Any = object()


@dataclass(frozen=True)
class Step:
    """One line of working: `symbol` = `equation` = the value found at the path `result`.

    Symbols in braces (`{m}·{g} − {B}`) are printed once by name and once as numbers, and the tests evaluate the
    second form against the result. An equation with no braces, such as an integral, is printed as it stands.
    A step is left out unless all its paths exist and every path in `when` has the value given there.
    """

    label: str
    symbol: str
    equation: str
    result: str
    symbols: Mapping[str, str] = field(default_factory=dict)
    when: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Listing:
    """A table made from the list at the path `rows`; `columns` maps each row's keys to their headings."""

    label: str
    rows: str
    columns: Mapping[str, str]


@dataclass(frozen=True)
class Working:
    """All that a calculation sheet needs to know of one version of a method.

    Paths are looked up in the intermediate values, then the outputs, then the inputs.
    """

    title: str
    source: str
    limits: tuple[str, ...]
    # Relations that nobody has compared with their standard, and rules that are this project's own.
    unchecked: tuple[str, ...] = ()
    # The path of each symbol's value; a step can add to these or override them.
    symbols: Mapping[str, str] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    listings: tuple[Listing, ...] = ()
    # Labels of the headline outputs by path, and of each entry of the output `checks` by name.
    results: Mapping[str, str] = field(default_factory=dict)
    criteria: Mapping[str, str] = field(default_factory=dict)
    # Labels of the options that inputs and outputs can take, such as "clay".
    choices: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Working":
        steps = tuple(Step(**step) for step in stored["steps"])
        listings = tuple(Listing(**listing) for listing in stored["listings"])
        return cls(**{**stored, "steps": steps, "listings": listings})

    def paths(self, step: Step) -> dict[str, str]:
        """The path of each symbol that the step's equation puts a number in."""
        known = {**self.symbols, **step.symbols}
        return {name: known[name] for name in (part.split("}")[0] for part in step.equation.split("{")[1:])}

    def shown_steps(self, *values: Mapping[str, Any]) -> list[tuple[Step, dict[str, float], Any]]:
        """The steps that apply to one case, each with the numbers of its symbols and its result."""
        shown = []
        for step in self.steps:
            numbers = {name: lookup(path, *values) for name, path in self.paths(step).items()}
            result = lookup(step.result, *values)
            applies = all(lookup(path, *values) == wanted for path, wanted in step.when.items())
            if applies and all(value is not ABSENT and value is not None for value in (result, *numbers.values())):
                shown.append((step, numbers, result))
        return shown


def lookup(path: str, *sources: Mapping[str, Any]) -> Any:
    """The value at a dotted path (`storm.waves.3.lift_force_n_m`) in the first source that has it, or `ABSENT`."""
    for source in sources:
        value: Any = source
        try:
            for part in path.split("."):
                value = value[int(part)] if isinstance(value, list) else value[part]
        except (KeyError, IndexError, TypeError, ValueError):
            continue
        return value
    return ABSENT
