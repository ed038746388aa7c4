"""Metal loss, dents and wall readings, on pipelines and risers."""

from collections.abc import Iterator

from analyses.checking import Check, Facts, Subject
from analyses.checks.corrosion import readings, summary, surveys
from analyses.methods.notices import _


def subjects(facts: Facts) -> Iterator[Subject]:
    yield from surveys.subjects(facts)
    yield from surveys.unexplained(facts)
    yield from readings.subjects(facts)


CORROSION = Check(
    "corrosion",
    _("Corrosion and dents"),
    ("pipeline", "riser"),
    ("metal_loss", "corrosion_growth"),
    subjects,
    own_rules=(
        _("Depth grows at the greater of its rates between two surveys and since the steel was new."),
        _("Length grows only where two surveys show it, by more than 35 mm."),
        _("A defect that the earlier run did not report is taken to have been 10 % deep then."),
        _("A pass holds for half the shortest remaining life, and for five years at most."),
    ),
    results=summary.RESULTS | {f"comparison.{key}": label for key, label in summary.COMPARISON_RESULTS.items()},
    listings=(summary.REPAIR_LIST, summary.REPAIRED),
    asset_pictures=summary.pictures,
)
CHECKS = (CORROSION,)
