"""The two pictures that sum up a riser. Its sheets have the others."""

from collections.abc import Sequence
from dataclasses import replace

from analyses.methods import get_method
from analyses.methods.chart import Chart
from analyses.methods.method import Result
from analyses.methods.notices import _
from analyses.models import Run


def _first_picture(runs: Sequence[Run], name: str, title: str) -> list[Chart]:
    method = get_method(name)
    for run in runs:
        if (run.subject, run.method, run.method_version) == ("asset", name, method.version) and run.outputs:
            assert method.pictures
            charts = method.pictures(method.schema.read(run.inputs), Result(run.outputs, run.intermediates))
            return [replace(charts[0], title=title)]
    return []


def elevation(runs: Sequence[Run]) -> list[Chart]:
    return _first_picture(runs, "riser_fatigue", _("Fatigue life along the riser, as built"))


def damage_history(runs: Sequence[Run]) -> list[Chart]:
    return _first_picture(runs, "remaining_life", _("Damage over the years, where the life is shortest"))
