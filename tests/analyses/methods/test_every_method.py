"""What holds for every method, whatever its discipline."""

import json
import math
import re
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import get_args

import pytest

from analyses.methods import Refusal, calculate, get_method, method_names
from analyses.methods.reference import compare, reference_cases
from analyses.methods.schema import Schema
from analyses.methods.working import ABSENT, Working, lookup

CASES = [case for name in method_names() for case in reference_cases(name)]
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['method']}/{case['id']}")
every_method = pytest.mark.parametrize("name", method_names())

NOTATION = {"·": "*", "−": "-", "^": "**", "²": "**2", "³": "**3", "⁴": "**4", "½": "0.5", "√": "sqrt", "π": "pi"}
NAMES = {**vars(math), "ln": math.log, "min": min, "max": max, "abs": abs, "degree": math.pi / 180}


def evaluate(equation, numbers):
    text = re.sub(r"\{(.+?)\}", lambda match: f"({numbers[match[1]]!r})", equation).replace("°", "*degree")
    for sign, python in NOTATION.items():
        text = text.replace(sign, python)
    return eval(text, NAMES)


@cache
def _result(name, inputs):
    return get_method(name).run(json.loads(inputs))


def result_of(case):
    """Solved once for all the tests: a riser takes seconds."""
    return _result(case["method"], json.dumps(case["inputs"]))


def values_of(case):
    method, result = get_method(case["method"]), result_of(case)
    return result.intermediates, result.outputs, method.schema.read(case["inputs"]).model_dump(by_alias=True)


def schemas_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Schema):
        yield annotation
        for field in annotation.model_fields.values():
            yield from schemas_in(field.annotation)
    for argument in get_args(annotation):
        yield from schemas_in(argument)


@every_case
def test_reference_case(case):
    assert [comparison for comparison in compare(case) if not comparison.agrees] == []


@every_case
def test_printed_equations_give_the_printed_results(case):
    for step, numbers, result in get_method(case["method"]).working.shown_steps(*values_of(case)):
        if numbers:
            assert evaluate(step.equation, numbers) == pytest.approx(result, rel=1e-6, abs=1e-12), step.label


@every_case
def test_every_criterion_has_a_label(case):
    checks = result_of(case).outputs.get("checks", {})
    assert set(checks) <= set(get_method(case["method"]).working.criteria)


@every_case
def test_every_picture_has_points_to_draw(case):
    method = get_method(case["method"])
    for chart in method.pictures(method.schema.read(case["inputs"]), result_of(case)) if method.pictures else ():
        assert any(len(series.x) for series in chart.series), chart.title
        assert all(len(series.x) == len(series.y) for series in chart.series), chart.title


@every_method
def test_every_step_and_result_is_shown_for_some_case(name):
    working = get_method(name).working
    values = [values_of(case) for case in reference_cases(name)]
    shown = [step for value in values for step, _, _ in working.shown_steps(*value)]
    assert [step.label for step in working.steps if step not in shown] == []
    for path in [*working.results, *(listing.rows for listing in working.listings)]:
        assert any(lookup(path, *value) is not ABSENT for value in values), path


@every_method
def test_a_batch_gives_what_single_cases_give(name):
    method = get_method(name)
    inputs = [case["inputs"] for case in reference_cases(name)]
    together = method.run_all([method.schema.read(each) for each in inputs])

    def rounded(result):
        return json.loads(json.dumps(result.outputs), parse_float=lambda text: f"{float(text):.8g}"), len(result.notes)

    assert [rounded(result) for result in together] == [rounded(result_of(case)) for case in reference_cases(name)]


@every_method
def test_every_input_has_a_label(name):
    for schema in schemas_in(get_method(name).schema):
        assert [key for key, field in schema.model_fields.items() if not field.title] == []


@every_method
def test_working_survives_storage(name):
    working = get_method(name).working
    stored = json.dumps(asdict(working))
    assert json.dumps(asdict(Working.from_dict(json.loads(stored)))) == stored


@every_method
@pytest.mark.parametrize("bad", [math.nan, math.inf, "12", True])
def test_what_is_not_a_finite_number_is_refused_by_name(name, bad):
    for case in reference_cases(name):
        for key in [key for key, value in case["inputs"].items() if isinstance(value, float)]:
            with pytest.raises(Refusal) as refusal:
                calculate(name, {**case["inputs"], key: bad})
            assert refusal.value.field == key


@every_method
def test_an_unknown_key_is_refused_by_name(name):
    with pytest.raises(Refusal, match="colour: The method has no input"):
        calculate(name, {**reference_cases(name)[0]["inputs"], "colour": 1})


@every_method
def test_there_is_a_doc_page(name):
    assert (Path(__file__).parents[3] / "docs" / "methods" / f"{name}.md").is_file()
