"""The pictures on a Spar's own page: some of those on its calculation sheets."""

from collections.abc import Sequence

from analyses.methods import get_method
from analyses.methods.chart import Chart
from analyses.methods.method import Result
from analyses.models import Run


def _drawn(run: Run) -> Sequence[Chart]:
    method = get_method(run.method)
    if not (method.pictures and run.outputs and run.method_version == method.version):
        return []
    return method.pictures(method.schema.read(run.inputs), Result(run.outputs, run.intermediates))


def first_picture(runs: Sequence[Run]) -> Sequence[Chart]:
    return _drawn(runs[0])[:1]
