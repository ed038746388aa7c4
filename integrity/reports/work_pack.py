"""What an inspector takes offshore: a pack to print, and a workbook to fill in and import."""

from pathlib import Path
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from analyses.models import Anomaly
from analyses.tracking.concerns import Place
from assets.as_found import load_as_found
from assets.models import Finding, FindingKind, Inspection
from assets.models.finding_kinds import FEATURES, MEASURES, PLACES, kinds_for
from assets.transfer.blanks import write_template
from assets.units.display import current_system
from integrity import documents
from integrity.documents import blocks as b
from integrity.reports import tracking

BLANK_ROWS = 12
# Room to write by hand.
ROOM = ["\xa0", "\xa0"]


def write_work_pack(inspection: Inspection, path: Path) -> None:
    if documents.format_of(path) == "pdf":
        documents.save(work_pack(inspection), path)
    else:
        _write_workbook(inspection, path)


def _is_covered(inspection: Inspection, place: Place) -> bool:
    covered = Place.of_stretch(inspection)
    return not covered.axis or covered.axis != place.axis or covered.gap_m(place) <= 0


def _to_revisit(inspection: Inspection) -> tuple[list[Any], list[Finding]]:
    """The open anomalies in its stretch; their findings, and the others that this survey would supersede."""
    anomalies: Any = Anomaly.objects.filter(asset=inspection.asset_id, closed_on=None).prefetch_related(
        "events", "actions"
    )
    anomalies = [
        each for each in tracking.most_pressing_first(anomalies) if _is_covered(inspection, Place.of_stretch(each))
    ]
    tracked = {event.finding_id for anomaly in anomalies for event in anomaly.events.all()}
    found = load_as_found([inspection.asset_id], timezone.localdate())[inspection.asset_id]
    findings = [
        each
        for each in found.standing()
        if each.inspection != inspection
        and (
            each.pk in tracked
            or (each.kind in inspection.covered_kinds and _is_covered(inspection, Place.of_finding(each)))
        )
    ]
    return anomalies, sorted(findings, key=lambda each: Place.of_finding(each).start_m)


def work_pack(inspection: Inspection) -> b.Document:
    anomalies, findings = _to_revisit(inspection)
    asset = inspection.asset
    facts = [
        (_("Asset"), f"{asset.code} {asset.title}"),
        (_("Field"), str(asset.field or "")),
        (_("Survey type"), inspection.get_survey_type_display()),
        (_("Planned for"), inspection.planned_on),
        (_("Assigned to"), str(inspection.assigned_to or "")),
        (_("Contractor"), inspection.contractor),
        (_("Stretch covered"), inspection.stretch or _("Whole asset")),
        (_("Look for"), ", ".join(str(FindingKind(kind).label) for kind in inspection.covered_kinds)),
    ]
    revisits = [
        [
            str(each),
            each.place,
            tracking.priority_cell(each),
            [str(act) for act in each.actions.all() if not act.done_on],
            ROOM,
        ]
        for each in anomalies
    ]
    earlier = [
        [each.get_kind_display(), each.place, each.inspected_on, tracking.measured(each), ROOM] for each in findings
    ]
    blocks: list[b.Block] = [
        b.Facts(facts),
        *([b.Text(inspection.reader_notes)] if inspection.reader_notes else []),
        b.Table(
            _("Open anomalies to revisit"),
            tracking.columns(
                {_("Anomaly"): 2.5, _("Place"): 2.5, _("Priority"): 1.6, _("Actions to do"): 3, _("Seen now"): 4}
            ),
            revisits,
            _("None."),
            ruled=True,
        ),
        b.Table(
            _("Earlier findings to measure again"),
            tracking.columns(
                {_("Finding"): 2, _("Place"): 2.5, _("Inspected on"): 1.4, _("Measured"): 3.7, _("Seen now"): 4}
            ),
            earlier,
            _("None."),
            ruled=True,
        ),
        b.Table(
            _("New findings"),
            tracking.columns({_("Finding"): 2, _("Place"): 2.5, _("Measured"): 5.1, _("Notes and photographs"): 4}),
            [[ROOM] * 4] * BLANK_ROWS,
            ruled=True,
        ),
        b.Table(
            _("Sign-off"),
            tracking.columns({_("Inspected on"): 1, _("Inspector"): 2, _("Signature"): 2}),
            [[ROOM] * 3],
            ruled=True,
        ),
    ]
    return b.Document(_("Inspection work pack"), str(inspection), [b.Part(_("Scope"), blocks)], landscape=True)


def _write_workbook(inspection: Inspection, path: Path) -> None:
    """Measurements and dates are left blank, so that an old value cannot come back as a new one."""
    _anomalies, findings = _to_revisit(inspection)
    asset = inspection.asset
    kinds = {
        *(inspection.covered_kinds or set(kinds_for(asset.kind)) - set(FEATURES)),
        *(each.kind for each in findings),
    }
    places = PLACES[asset.kind]
    own = {"asset": asset.code, "survey_type": inspection.get_survey_type_display(), "inspection": str(inspection.uid)}
    rows = [
        {**own, "kind": each.get_kind_display(), **{name: getattr(each, name) for name in places}} for each in findings
    ]
    wanted = {*own, "inspected_on", "kind", "notes", *places, *(name for kind in kinds for name in MEASURES[kind])}
    write_template("findings", path, units=current_system(), only=wanted, rows=rows or [own])
