"""`integrity storm ID`"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from analyses.triage.follow_up import plan_inspections
from assets.models import Storm
from assets.units.display import using_units
from assets.units.measures import SYSTEMS
from integrity import documents
from integrity.commands import Refused, print_json, tell
from integrity.commands.on_workers import add_workers_option, done_by_workers
from integrity.commands.selection import add_json_option, print_block, progress_line
from integrity.documents import blocks as b
from integrity.reports import storm as report
from integrity.storms import rank, triage_job

NUMBERS = (
    *("distance_m", "significant_wave_height_m", "upper_wave_height_m", "peak_period_s", "wind_speed_m_s"),
    *("surface_current_m_s", "load", "condition", "consequence", "score", "exposure_only", "passed_on"),
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("storm", metavar="ID", help="AL122005")
    add_json_option(parser)
    add_workers_option(parser)
    parser.add_argument("--report", metavar="FILE", type=Path, help=".pdf, .xlsx")
    parser.add_argument("--plan", metavar="N", type=int, help=_("plan inspections for so many more from the top"))
    parser.add_argument("--thorough", action="store_true", help=_("solve every case, with no screening"))
    parser.add_argument("--units", choices=SYSTEMS, default=SYSTEMS[0])


def run(options: Namespace) -> None:
    file_format = options.report and documents.format_of(options.report)
    if options.plan is not None and options.plan < 1:
        raise Refused(_("Expected --plan to be 1 or more."))
    storm = _chosen(options.storm)
    if options.on_workers:
        made = done_by_workers(triage_job, _("Triage"), storm=storm.pk, thorough=options.thorough)
        ranking = storm.triages.get(pk=made["ranking"])
    else:
        ranking = rank(storm, None, progress_line(_("Triage")), options.thorough)
    rows = list(report.rows_for(ranking, None))
    with using_units(options.units):
        for block in report.summary(ranking, None):
            if isinstance(block, b.Text):
                tell(block.text)
        if options.report:
            documents.save(report.storm_report(ranking, None, file_format), options.report)
            tell(options.report)
        if options.plan:
            tell(_("Inspections planned: %(count)s.") % {"count": len(plan_inspections(ranking, options.plan))})
        if options.json:
            reasons = report.Reasons()
            print_json([ranking_entry(row, reasons) for row in rows])
            return
        print_block(_listing([row for row in rows if row.rank]))
        if (apart := report.unplaced_table([row for row in rows if not row.rank])).rows:
            print(f"\n{apart.title}")
            print_block(apart)


def _listing(rows: list[Any]) -> b.Table:
    reasons = report.Reasons()
    columns = [b.Column(_("Rank")), b.Column(_("Asset")), *report.term_columns(wide=True), b.Column(_("Reasons"))]
    cells = [
        [row.rank, row.asset.code, *report.term_cells(row, wide=True), " ".join(map(b.plain, reasons(row)))]
        for row in rows
    ]
    return b.Table("", columns, cells)


def _chosen(code: str) -> Storm:
    if storm := Storm.objects.filter(code=code).first() or Storm.objects.filter(code__iexact=code).first():
        return storm
    message = _("There is no storm with the code “%(value)s”.") % {"value": code}
    if named := Storm.objects.filter(name__iexact=code).values_list("code", flat=True):
        message += " " + _("Storms of that name: %(codes)s.") % {"codes": ", ".join(named[:20])}
    raise Refused(message)


def ranking_entry(row: Any, reasons: report.Reasons) -> dict[str, Any]:
    return {
        "asset": row.asset.code,
        "rank": row.rank,
        "class": row.urgency or None,
        "sea": row.basis or ("estimate" if row.rank else None),
        **{name: getattr(row, name) for name in NUMBERS},
        "reasons": [b.plain(reason) for reason in reasons(row)],
        "missing": [gap["column"] for gap in row.gaps],
        "warnings": list(map(reasons.note, row.cautions)),
    }
