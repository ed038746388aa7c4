"""What the other checks leave: findings that no method assesses, and assets that no check reaches."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Prefetch

from analyses.checking import Check, Facts, Subject
from analyses.methods.notices import Note, Notice, _
from analyses.verdicts import Verdict
from assets.models import AssetKind, Finding, Status

KIND = Notice("finding_kind", "{kind}")
FINDING = Notice("finding_of", _("{kind} of {inspected_on}"))
AT_KP = Notice("at_kp", _("KP {kp_m}"))
AT_LEVEL = Notice("at_level", _("level {z_m}"))
AT_LOCATION = Notice("at_location", "{location}")
NEEDS_ASSESSMENT = Notice(
    "needs_assessment",
    _("Findings that no method here assesses: {count}. Record a repair, or an assessment made elsewhere."),
)
WITHIN_THRESHOLDS = Notice(
    "within_thresholds", _("Findings within their thresholds, which need no assessment: {count}.")
)
ELSEWHERE = Notice("assessed_elsewhere", _("Assessed elsewhere by {author} on {assessed_on}, in {document}."))
NO_CHECK = Notice("no_check", _("No check here applies to this asset, so nothing is known of its condition."))
REMOVED = Notice("asset_removed", _("The asset has been removed."))


def finding_label(finding: Finding) -> list[Note]:
    label = [FINDING(kind=finding.kind, inspected_on=finding.inspected_on.isoformat())]
    places = ((AT_LOCATION, "location"), (AT_KP, "kp_m"), (AT_LEVEL, "z_m"))
    return label + [at(**{key: getattr(finding, key)}) for at, key in places if getattr(finding, key) not in (None, "")]


def findings_left(facts: Facts) -> Iterator[Subject]:
    if facts.asset.status_on(facts.day) == Status.REMOVED:
        return
    reports = {finding: list(finding.outside_assessments.all()) for finding in facts.asset.findings_assessed_elsewhere}
    waiting: dict[str, list[Finding]] = defaultdict(list)
    for finding in facts.found.standing():
        made = [report for report in reports.get(finding, ()) if report.assessed_on <= facts.day]
        # Another engineer's "unfit" counts even where one of our methods passes the finding.
        if made and (finding not in facts.assessed or made[0].conclusion == Verdict.FAIL):
            yield _assessed_elsewhere(finding, made[0])
        elif finding not in facts.assessed:
            waiting[finding.kind].append(finding)
    for kind, findings in waiting.items():
        thresholds = facts.thresholds.get(kind, [])
        left = findings
        if any(threshold.accepts for threshold in thresholds):
            left = [each for each in findings if any(limit.reached_by(each, facts.asset) for limit in thresholds)]
        verdict = Verdict.NOT_ASSESSABLE if left else Verdict.NOT_APPLICABLE
        note = NEEDS_ASSESSMENT(count=len(left)) if left else WITHIN_THRESHOLDS(count=len(findings))
        yield Subject(kind, [KIND(kind=kind)], verdict=verdict.value, notes=[note], assesses=left or findings)


def _assessed_elsewhere(finding: Finding, report: Any) -> Subject:
    return Subject(
        f"{finding.kind} {finding.uid}",
        finding_label(finding),
        verdict=report.conclusion,
        notes=[ELSEWHERE(author=report.author, assessed_on=report.assessed_on.isoformat(), document=report.document)],
        assesses=[finding],
        # A failure does not lapse.
        valid_until_on=report.valid_until_on if report.conclusion == Verdict.PASS else None,
    )


def coverage(facts: Facts) -> Iterator[Subject]:
    if facts.asset.status_on(facts.day) == Status.REMOVED:
        yield Subject("asset", verdict=Verdict.NOT_APPLICABLE.value, notes=[REMOVED()])
    elif not any(runs for name, runs in facts.runs.items() if name != FINDINGS.name):
        yield Subject("asset", verdict=Verdict.NOT_ASSESSABLE.value, notes=[NO_CHECK()])


_ALL_KINDS = tuple(AssetKind.values)
_WITH_REPORTS = Finding.objects.filter(outside_assessments__isnull=False).prefetch_related("outside_assessments")

FINDINGS = Check(
    "findings",
    _("Other findings"),
    _ALL_KINDS,
    (),
    findings_left,
    prefetch=(Prefetch("findings", _WITH_REPORTS, to_attr="findings_assessed_elsewhere"),),
    closing=True,
    exemptible=False,
)
CHECKS = (FINDINGS, Check("coverage", _("Coverage"), _ALL_KINDS, (), coverage, closing=True, exemptible=False))
