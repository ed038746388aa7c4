"""Runs cases in batches, and turns their results into verdicts."""

import logging
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from analyses.case import Case
from analyses.checking import Outcome
from analyses.methods import Refusal, get_method
from analyses.methods.method import Method, Result
from analyses.methods.notices import Notice, _
from analyses.methods.schema import Schema
from analyses.verdicts import Verdict

logger = logging.getLogger(__name__)

REFUSED = Notice("input_refused", _("The method could not go on, at the input {path}."))
BROKE = Notice("check_broke", _("This check stopped on an unexpected error, which is in the log."))


def judge(cases: Sequence[Case]) -> list[Outcome]:
    """One outcome for each case, in order, from one call of each method."""
    outcomes = [Outcome(case, Verdict.NOT_ASSESSABLE.value, notes=list(case.notes)) for case in cases]
    ready: dict[str, list[tuple[Outcome, Schema]]] = defaultdict(list)
    for outcome in outcomes:
        if outcome.case.runnable:
            try:
                ready[outcome.case.method].append(
                    (outcome, get_method(outcome.case.method).schema.read(outcome.case.inputs))
                )
            except Refusal as refusal:
                _record(outcome, refusal)
    for name, batch in ready.items():
        results = _run_sparing_the_rest(get_method(name), [inputs for _outcome, inputs in batch])
        for (outcome, inputs), result in zip(batch, results, strict=True):
            outcome.read = inputs
            _record(outcome, result)
    return outcomes


def _run_sparing_the_rest(method: Method[Any], batch: Sequence[Schema]) -> list[Result | Refusal | None]:
    try:
        return list(method.run_all(batch))
    except Exception:
        if len(batch) == 1:
            logger.exception("%s broke on %r", method.name, batch[0])
            return [None]
        half = len(batch) // 2
        return _run_sparing_the_rest(method, batch[:half]) + _run_sparing_the_rest(method, batch[half:])


def _record(outcome: Outcome, result: Result | Refusal | None) -> None:
    if result is None:
        outcome.notes.append(BROKE())
        return
    if isinstance(result, Refusal):
        outcome.notes += [REFUSED(path=result.field), result.note]
        return
    outcome.outputs, outcome.intermediates = result.outputs, result.intermediates
    outcome.notes += result.notes
    utilisations = [check.get("utilisation") for check in result.outputs.get("checks", {}).values()]
    if utilisations and None not in utilisations:
        outcome.utilisation = max(utilisations)
    passes = result.outputs.get("passes")
    if passes is False:
        outcome.verdict = Verdict.FAIL.value
    elif outcome.case.gaps:
        outcome.verdict = Verdict.NOT_ASSESSABLE.value
    elif any(note.outside_validity for note in outcome.notes):
        outcome.verdict = Verdict.OUTSIDE_VALIDITY.value
    else:
        outcome.verdict = Verdict.PASS.value if passes else ""


def defaults_of(inputs: Schema, prefix: str = "") -> Iterator[tuple[str, Any]]:
    given, unused = inputs.model_fields_set, inputs.unused()
    for name, key in _keys(type(inputs)):
        if (value := getattr(inputs, name)) is None:
            continue
        path = prefix + key
        # Asking whether a number is a `Schema` is slow, and most values are numbers.
        if type(value) not in (float, str) and isinstance(value, Schema):
            yield from defaults_of(value, f"{path}.")
        elif isinstance(value, list):
            for index, item in enumerate(value if value and isinstance(value[0], Schema) else ()):
                yield from defaults_of(item, f"{path}.{index}.")
        elif name not in given and name not in unused:
            yield path, value


@cache
def _keys(schema: type[Schema]) -> list[tuple[str, str]]:
    return [(name, column.alias or name) for name, column in schema.model_fields.items()]
