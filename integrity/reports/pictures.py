"""The pictures that sum up an asset's runs."""

import logging
from collections.abc import Iterable

from analyses.checks import all_checks
from analyses.methods.chart import Chart
from analyses.models import Run

logger = logging.getLogger(__name__)


def asset_pictures(runs: Iterable[Run]) -> list[Chart]:
    """`runs` are whole, and belong to one asset."""
    runs = list(runs)
    charts: list[Chart] = []
    for check in all_checks():
        its_runs = [run for run in runs if run.check_name == check.name]
        if its_runs and check.asset_pictures:
            try:
                charts += check.asset_pictures(its_runs)
            except Exception:
                # The verdicts must stay readable without their pictures.
                logger.exception("No pictures of the check %s for asset %s", check.name, runs[0].asset_id)
    return charts
