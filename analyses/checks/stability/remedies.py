"""What a failing stretch needs, and how a buried one would fare without its cover."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from analyses.checking import Outcome, Subject
from analyses.checks.stability.cases import CREDITED_RATIO
from analyses.checks.stability.subjects import StretchSubject
from analyses.judging import judge
from analyses.methods.notices import Note, Notice, _
from analyses.models import Run
from analyses.verdicts import Verdict

Concluded = tuple[StretchSubject, Run, Sequence[Outcome]]

MATTRESSES = Notice(
    "stability_needs_mattresses",
    _("To stabilise these {stretch_length_m}: {mattress_count} mattresses, one every {spacing_length_m}."),
)
WEIGHT = Notice(
    "stability_needs_weight",
    _("To stabilise these {stretch_length_m}: {extra_weight_n_m} more submerged weight. For a count of mattresses, "
      "enter the weight of one on the field."),
)  # fmt: skip
NO_WEIGHT = Notice("stability_no_weight_enough", _("No mattresses are enough for these {stretch_length_m}."))
OTHER_REMEDIES = Notice(
    "stability_needs_concrete_or_burial", _("Or concrete {thickness_m} thick in all, or an embedment of {embedment_m}.")
)
CONCRETE_OR_COVER = Notice(
    "stability_needs_concrete_or_cover", _("Or concrete {thickness_m} thick in all, or full burial.")
)
EMBEDMENT = Notice("stability_needs_embedment", _("Or an embedment of {embedment_m}."))
COVER = Notice("stability_needs_cover", _("Or full burial."))
BEYOND_RANGE = Notice(
    "stability_remedy_outside_validity",
    _("With more weight the line would not fail, but would be outside the method's range. Only full burial is sure."),
)
WAIT_FOR_DATA = Notice("stability_remedies_wait", _("Remedies are sized once every storm can be assessed in full."))
DEPENDS_ON_BURIAL = Notice(
    "stability_depends_on_burial", _("It depends on that burial: exposed, it would fail with a utilisation of {ratio}.")
)
NOTHING_HOLDS = Notice(
    "stability_depends_wholly_on_burial", _("It depends on that burial: exposed, it would be lifted off the seabed.")
)
TOO_LIGHT = Notice("stability_too_light", _("Its submerged weight is {weight_n_m}, and it would need {needed_n_m}."))
STABLE_EXPOSED = Notice("stability_stable_exposed", _("Exposed, it would pass with a utilisation of {ratio}."))


def complete(concluded: Sequence[tuple[Subject, Run, Sequence[Outcome]]]) -> None:
    ours = [(subject, run, outcomes) for subject, run, outcomes in concluded if isinstance(subject, StretchSubject)]
    _expose([each for each in ours if each[0].if_exposed])
    failing: dict[str, list[Concluded]] = defaultdict(list)
    for subject, run, outcomes in ours:
        if run.verdict == Verdict.FAIL and (run.gaps or not all(each.outputs for each in outcomes)):
            run.add_note(WAIT_FOR_DATA())
        elif run.verdict == Verdict.FAIL:
            failing[run.method].append((subject, run, outcomes))
    for method, batch in failing.items():
        _size(method, batch)


def _expose(buried: Sequence[Concluded]) -> None:
    results = iter(judge([case for subject, _run, _none in buried for case in subject.if_exposed]))
    for subject, run, _none in buried:
        outcomes = [next(results) for _case in subject.if_exposed]
        failed = [each for each in outcomes if each.verdict == Verdict.FAIL]
        if not failed and any(each.verdict != Verdict.PASS for each in outcomes):
            continue
        worst = max(failed or outcomes, key=subject.severity)
        if worst.utilisation is None:
            run.add_note(NOTHING_HOLDS())
        else:
            run.add_note((DEPENDS_ON_BURIAL if failed else STABLE_EXPOSED)(ratio=worst.utilisation))
        if failed and (needed := worst.outputs.get("required_submerged_weight_n_m")):
            run.add_note(TOO_LIGHT(weight_n_m=worst.outputs["submerged_weight_n_m"], needed_n_m=needed))
        run.indicative |= any(origin.get("assumed") for origin in worst.case.origins.values())
        run.derived |= {"exposed_utilisation": worst.utilisation, "depends_on_burial": bool(failed)}


def _size(method: str, batch: Sequence[Concluded]) -> None:
    from analyses.methods.stability.remedies import remedies

    cases = [[each.read for each in outcomes] for *_others, outcomes in batch]
    lengths = np.array([subject.part.end_m - subject.part.start_m for subject, *_others in batch])
    weights = [subject.line.field and subject.line.field.mattress_weight_n for subject, *_others in batch]
    found = remedies(method, cases, np.array(weights, dtype=np.float64) / lengths, CREDITED_RATIO)
    for (_subject, run, _outcomes), remedy, length_m, mattress_n in zip(
        batch, found, lengths.tolist(), weights, strict=True
    ):
        derived = {
            "stretch_length_m": length_m,
            "concrete_thickness_m": remedy.concrete_thickness_m,
            "extra_weight_n_m": remedy.extra_weight_n_m,
            "least_embedment_m": remedy.embedment_m,
            # The PEMEX criterion buries a line to half its diameter at least.
            "embedment_m": None if remedy.embedment_m is None else run.outputs["hydrodynamic_diameter_m"] / 2,
        }
        if count := remedy.mattress_count:
            derived |= {"mattress_weight_n": mattress_n, "count": int(count), "spacing_length_m": length_m / count}
        run.derived["remedy"] = {key: value for key, value in derived.items() if value is not None}
        advice = [*_advice(run.derived["remedy"]), *([BEYOND_RANGE()] if remedy.outside_validity else [])]
        run.notes[:0] = [note.stored() for note in advice]


def _advice(remedy: dict[str, Any]) -> Iterator[Note]:
    length = {"stretch_length_m": remedy["stretch_length_m"]}
    if "count" in remedy:
        yield MATTRESSES(**length, mattress_count=remedy["count"], spacing_length_m=remedy["spacing_length_m"])
    elif "extra_weight_n_m" in remedy:
        yield WEIGHT(**length, extra_weight_n_m=remedy["extra_weight_n_m"])
    else:
        yield NO_WEIGHT(**length)
    concrete, embedment = remedy.get("concrete_thickness_m"), remedy.get("embedment_m")
    if concrete and embedment:
        yield OTHER_REMEDIES(thickness_m=concrete, embedment_m=embedment)
    elif concrete:
        yield CONCRETE_OR_COVER(thickness_m=concrete)
    else:
        yield EMBEDMENT(embedment_m=embedment) if embedment else COVER()
