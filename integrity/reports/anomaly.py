"""One anomaly: where it stands, what was seen there over the surveys, and what was done."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.methods.chart import Axis, Chart, Series
from analyses.models import Anomaly, Run, Threshold
from analyses.models.threshold import DEPTH_RATIO, measure_choices, measured, measures_of, thresholds_for
from analyses.tracking.concerns import Place, grouping_m
from analyses.verdicts import Standing
from assets.models import Finding
from integrity.documents import blocks as b
from integrity.reports import tracking
from integrity.reports.sheet import utilisation
from integrity.reports.words import label_text, run_url

# Measures of which less is worse.
WORSE_WHEN_LOW = ("wall_thickness_m", "burial_depth_m", "air_gap_m")


def anomaly_blocks(anomaly: Anomaly) -> Iterator[b.Block]:
    events = list(anomaly.events.select_related("finding__inspection", "run", "user"))
    runs = [event.run for event in events if event.run]
    yield b.Facts(
        [
            (_("State"), tracking.anomaly_state(anomaly)),
            (_("Priority"), tracking.priority_cell(anomaly)),
            (_("Owner"), str(anomaly.owner or _("Nobody yet"))),
            (_("Place"), anomaly.place or (runs and label_text(runs[-1].label))),
            (_("Opened on"), anomaly.opened_on),
            (_("Closed on"), anomaly.closed_on),
            (_("Closed because"), anomaly.closure_reason),
        ]
    )
    if anomaly.reader_notes:
        yield b.Text(anomaly.reader_notes)
    actions = [
        [
            tracking.record_link(action),
            action.owner and str(action.owner),
            action.due_on if action.done_on else tracking.due_cell(action.due_on),
            action.done_on,
        ]
        for action in anomaly.actions.select_related("owner")
    ]
    headings = tracking.columns({_("What to do"): 4, _("Owner"): 1, _("Due on"): 1, _("Done on"): 1})
    yield b.Table(_("Actions"), headings, actions, _("None."))

    thresholds = thresholds_for(anomaly.asset.field_id, list(Threshold.objects.all())).get(anomaly.kind, [])
    seen = findings_at(anomaly, grouping_m(thresholds))
    checked = _runs_at(anomaly)
    yield b.Figures([*_trend_of_findings(anomaly, seen, thresholds), *_trend_of_runs(checked)])
    yield tracking.findings_table(_("Findings at this place, over the surveys"), seen)
    rows = [
        [b.Link(str(run), run_url(run)), run.as_of_on, Standing(run.verdict), utilisation(run.utilisation)]
        for run in checked
    ]
    yield b.Table(
        _("Runs"), tracking.columns({_("Sheet"): 1, _("As of"): 1, _("Verdict"): 1, _("Utilisation"): 1}), rows
    )
    history = [[event.happened_on, event.get_kind_display(), _about(event), str(event.user or "")] for event in events]
    yield b.Table(
        _("History"),
        tracking.columns({_("When"): 1, _("What"): 1, _("Detail"): 4, _("Who"): 1}),
        history[::-1],
        most=200,
    )


def _about(event: Any) -> b.Cell:
    if event.finding:
        return tracking.record_link(event.finding)
    return b.Link(str(event.run), run_url(event.run)) if event.run else event.reason


def findings_at(anomaly: Anomaly, within_m: float) -> list[Finding]:
    """Those below the threshold too, which show how it began and whether it is over."""
    place = Place.of_stretch(anomaly)
    findings = Finding.objects.filter(asset=anomaly.asset_id, kind=anomaly.kind, withdrawn_reason="")
    if place.axis and place.end_m < float("inf"):
        findings = findings.filter(**{f"{place.axis}__lte": place.end_m + within_m})
    findings = findings.select_related("inspection").order_by("inspection__inspected_on", "kp_m", "z_m")
    return [finding for finding in findings if place.gap_m(Place.of_finding(finding)) <= within_m]


def _runs_at(anomaly: Anomaly) -> list[Run]:
    place = Place.of_stretch(anomaly)
    runs = Run.objects.filter(asset=anomaly.asset_id, check_name=anomaly.check_name, beside=None).order_by("pk")
    runs = runs.defer(*(name for name in Run.WORKING if name != "derived"))
    return [run for run in runs if run.subject == anomaly.subject or place.gap_m(Place.of_run(run)) < 0]


def _trend_of_findings(anomaly: Anomaly, findings: list[Finding], thresholds: list[Threshold]) -> Iterator[Chart]:
    measure = next(
        filter(None, (*(each.measure for each in thresholds), *(measures_of(anomaly.kind) if anomaly.kind else ()))), ""
    )
    by_day = defaultdict(list)
    for finding in findings if measure else ():
        if (value := measured(finding, measure, anomaly.asset.specific)) is not None:
            by_day[finding.inspected_on].append(value)
    if by_day:
        limits = [each for each in thresholds if each.measure == measure]
        low_is_worse = limits[0].comparison == "at_most" if limits else measure in WORSE_WHEN_LOW
        worst = [(min if low_is_worse else max)(values) for values in by_day.values()]
        axis = Axis(capfirst(dict(measure_choices())[measure]), "" if measure == DEPTH_RATIO else measure)
        yield _trend(
            _("Worst measurement of each survey"),
            axis,
            list(by_day),
            worst,
            [each.limit for each in limits],
            _("Threshold"),
        )


def _trend_of_runs(runs: list[Run]) -> Iterator[Chart]:
    if figures := [(run.as_of_on, run.utilisation) for run in runs if run.utilisation is not None]:
        days, values = map(list, zip(*figures, strict=True))
        yield _trend(_("Utilisation of each run"), Axis(_("Utilisation")), days, values, [1.0], _("Limit"))


def _trend(title: str, axis: Axis, days: list[Any], values: list[Any], limits: list[Any], limit_label: str) -> Chart:
    span = [min(days) - timedelta(days=60), max(days) + timedelta(days=60)]
    series = [Series("", days, values, "guide"), Series("", days, values, "mark")]
    return Chart(
        title, Axis(""), axis, [*series, *(Series(limit_label, span, [limit, limit], "limit") for limit in limits)]
    )
