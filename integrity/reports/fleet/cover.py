"""The cover: whose report it is, which document, and who signed it."""

from datetime import date, datetime
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.models import Letterhead, Report, ReportState
from assets.models import Field, UnitSystem
from assets.models.access import is_limited
from integrity.documents import blocks as b
from integrity.reports.tracking import columns


def scope_of(report: Report, user: Any) -> str:
    if report.asset:
        return f"{report.asset.code} {report.asset.title}".strip()
    if is_limited(user) and not report.field:
        return ", ".join(map(str, Field.objects.visible_to(user))) or _("No field")
    return report.scope


def cover_of(report: Report, user: Any) -> b.Cover:
    letterhead, period = Letterhead.current(), report.period
    stamps = {"draft": _("Draft, not checked"), "checked": _("Checked, not yet issued"), "issued": ""}
    facts: list[tuple[str, b.Cell]] = [
        (_("Document number"), report.number or _("None")),
        (_("Revision"), str(report.revision) if report.pk else "–"),
        (_("Operator"), letterhead.operator),
        (_("State as of"), report.ends_on),
        (_("Units"), str(UnitSystem(report.units).label)),
        (_("Printed"), timezone.localdate()),
        (_("Program"), f"Offshore Integrity {_version()}".strip()),
    ]
    return b.Cover(
        operator=letterhead.operator,
        logo=bytes(letterhead.logo_png),
        reference=str(report) if report.pk else "",
        stamp=stamps[report.state] if report.pk else _("Working copy, not for issue"),
        lines=[scope_of(report, user), f"{period} · {period.dates}" if period.every else period.dates],
        facts=b.Facts(facts),
        signatures=signatures(report),
        revisions=_revisions(report),
    )


def _day(moment: datetime | None) -> date | None:
    return moment and timezone.localdate(moment)


def signatures(report: Report) -> b.Table:
    rows = [
        [capfirst(Report._meta.get_field(f"{step}_name").verbose_name), name, _day(at) or ""]  # type: ignore[union-attr]
        for step in ("prepared", "checked", "issued")
        for name, at in [(getattr(report, f"{step}_name"), getattr(report, f"{step}_at"))]
    ]
    return b.Table("", columns({_("Role"): 1.2, _("Name"): 2.6, _("Date"): 1.2}), rows, ruled=True)


def _revisions(report: Report) -> b.Table:
    earlier = Report.objects.filter(number=report.number, revision__lt=report.revision, state=ReportState.ISSUED)
    rows = [
        [str(each.revision), _day(each.issued_at), each.revision_reason or _("First issue")]
        for each in ([report, *earlier.order_by("-revision")] if report.revision else ())
    ]
    return b.Table(_("Revisions"), columns({_("Revision"): 1, _("Issued on"): 1, _("Reason"): 5}), rows, most=6)


def _version() -> str:
    try:
        return version("offshore-integrity")
    except PackageNotFoundError:
        return ""
