"""Every resource, by its name in the address."""

from typing import Any

from assets.transfer import kinds
from integrity.api.calc import Calc
from integrity.api.jobs import Jobs, Recompute
from integrity.api.records import resource_for
from integrity.api.reports import Reports
from integrity.api.results import Runs, Verdicts
from integrity.api.triage import Triage

RESOURCES: dict[str, Any] = {
    "verdicts": Verdicts,
    "runs": Runs,
    "recompute": Recompute,
    "calc": Calc,
    "triage": Triage,
    "reports": Reports,
    "jobs": Jobs,
    **{kind: resource_for(model) for kind, model in sorted(kinds().items())},
}
