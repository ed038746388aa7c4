"""Both databases give one order."""

from analyses.models import Run
from assets.models import Pipeline
from tests.builders import days_ago, line


def test_unknown_values_sort_lowest(db):
    for code, length_m in (("A", 5), ("B", None), ("C", 9)):
        Pipeline.objects.create(code=code, length_m=length_m)
    orders = [Pipeline.objects.order_by(order).values_list("code", flat=True) for order in ("length_m", "-length_m")]
    assert ["".join(codes) for codes in orders] == ["BAC", "CAB"]


def test_a_run_reads_back_as_it_was_written(db):
    outputs = {"utilisation": 1.0, "a": {"zz": 2e22, "b": None}}
    Run.objects.create(asset=line(), as_of_on=days_ago(0), outputs=outputs)
    assert repr(Run.objects.get().outputs) == repr(outputs)
