"""`integrity reports ACTION`: the numbered reports, from draft to issue, and their schedules."""

from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from analyses.models import Letterhead, Report, ReportFile, ReportSchedule
from analyses.models.report import Every
from integrity.commands import Refused, print_json, print_table, tell
from integrity.commands.report import add_coverage_options, add_period_options, chosen_coverage, chosen_report
from integrity.commands.selection import add_json_option, iso_date, progress_line, refusing_invalid
from integrity.reports import issuing
from integrity.reports.letterhead import logo_png
from integrity.reports.schedules import next_period, run_schedules

SIGNATURES = [f"{step}_{what}" for step in ("prepared", "checked", "issued") for what in ("name", "at")]


def add_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(act=_list, json=False)
    actions = parser.add_subparsers(metavar="ACTION")

    def action(name: str, act: Callable[[Namespace], Any], summary: str, *needs: str) -> ArgumentParser:
        added = actions.add_parser(name, help=summary, description=summary)
        added.set_defaults(act=act)
        added.add_argument("--language", default=SUPPRESS, help=SUPPRESS)
        if "number" in needs:
            added.add_argument("number", metavar="NUMBER")
        if "by" in needs:
            added.add_argument(
                "--by", metavar="NAME", type=_name, required=True, help=_("who signs, as it is to be printed")
            )
        if "commentary" in needs:
            added.add_argument("--commentary", metavar="TEXT", help=_("the engineer's words, for the summary"))
        return added

    add_json_option(action("list", _list, _("list the numbered reports")))
    draft = action("draft", _draft, _("start a draft, and print its number"), "by", "commentary")
    add_coverage_options(draft)
    add_period_options(draft)
    action("update", _update, _("make a draft again from the records"), "number", "by", "commentary")
    action("check", _signing(issuing.check), _("sign a draft as checked"), "number", "by")
    action("issue", _signing(issuing.issue), _("approve and issue a checked report"), "number", "by")
    revise = action("revise", _revise, _("start the next revision of an issued report"), "number", "by")
    revise.add_argument("--reason", metavar="TEXT", required=True)
    action(
        "discard", lambda options: issuing.discard(_chosen(options)), _("delete a report that is not issued"), "number"
    )
    save = action("save", _save, _("copy a report's files to a folder"), "number")
    save.add_argument("folder", metavar="FOLDER", type=Path, nargs="?", default=Path())
    save.add_argument("--revision", type=int, metavar="N")
    action("verify", _verify, _("compare every report's files with their checksums"))

    letterhead = action("letterhead", _letterhead, _("set the operator's name and logo, and the prefix of numbers"))
    letterhead.add_argument("--operator", metavar="NAME")
    letterhead.add_argument("--logo", metavar="FILE", type=Path)
    letterhead.add_argument("--prefix", metavar="TEXT")

    schedule = action("schedule", _schedule, _("add a schedule, or replace the one of that name"))
    schedule.add_argument("name", metavar="NAME")
    schedule.add_argument("--every", choices=Every.values, required=True)
    schedule.add_argument("--from", dest="since", metavar="DATE", type=iso_date, help=_("a day in the first period"))
    schedule.add_argument("--wait-days", metavar="N", type=int, default=0)
    schedule.add_argument("--mail-to", metavar="ADDRESS", nargs="+", default=[])
    add_coverage_options(schedule)
    action("run-schedules", _run_schedules, _("make and mail the drafts that have fallen due"))


def run(options: Namespace) -> int | None:
    with refusing_invalid():
        return options.act(options)


def _name(text: str) -> str:
    if not text.strip() or len(text) > 200:
        raise ArgumentTypeError(_("Expected a name of up to 200 letters."))
    return text


def _chosen(options: Namespace) -> Report:
    """The latest revision, unless another is asked for."""
    revisions = Report.objects.filter(number=options.number).order_by("-revision")
    if report := next(
        (each for each in revisions if getattr(options, "revision", None) in (None, each.revision)), None
    ):
        return report
    raise Refused(_("There is no such report: “%(number)s”.") % {"number": options.number})


def _list(options: Namespace) -> None:
    reports = Report.objects.select_related("field", "asset").prefetch_related("files").order_by("number", "revision")
    if options.json:
        print_json([_entry(report) for report in reports])
    else:
        rows = ([each.number, each.revision, each.get_state_display(), each.scope, each.period] for each in reports)
        print_table([_("Document number"), _("Revision"), _("State"), _("Scope"), _("Period")], rows)


def _entry(report: Report) -> dict[str, Any]:
    names = ("number", "revision", "state", "field", "asset", "starts_on", "ends_on", *SIGNATURES)
    files = [{"name": str(file), "sha256": file.sha256} for file in report.files.all()]
    return {name: getattr(report, name) for name in names} | {"files": files}


def _comment(report: Report, options: Namespace) -> Report:
    if options.commentary is not None:
        report.commentary = options.commentary
        report.clean_fields()
    return report


def _prepare(report: Report, options: Namespace) -> None:
    issuing.prepare(report, name=options.by, progress=progress_line(_("Report")))
    print(report.number)


def _draft(options: Namespace) -> None:
    _prepare(issuing.start(_comment(chosen_report(options), options)), options)


def _update(options: Namespace) -> None:
    _prepare(_comment(_chosen(options), options), options)


def _revise(options: Namespace) -> None:
    _prepare(issuing.revise(_chosen(options), options.reason), options)


def _signing(step: Callable[..., None]) -> Callable[[Namespace], None]:
    def sign(options: Namespace) -> None:
        step(report := _chosen(options), name=options.by, progress=progress_line(_("Report")))
        print(f"{report}: {report.get_state_display()}")

    return sign


def _save(options: Namespace) -> None:
    contents = {options.folder / str(file): issuing.read(file) for file in _chosen(options).files.all()}
    options.folder.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        path.write_bytes(content)
        print(path)


def _verify(options: Namespace) -> int:
    faults = 0
    for file in ReportFile.objects.select_related("report").order_by("pk"):
        try:
            issuing.read(file)
            print(f"{file.sha256}  {file}")
        except Refused as refusal:
            tell(refusal)
            faults += 1
    return min(faults, 1)


def _letterhead(options: Namespace) -> None:
    letterhead = Letterhead.current()
    vars(letterhead).update(
        {name: text for name in ("operator", "prefix") if (text := getattr(options, name)) is not None}
    )
    if options.logo:
        with options.logo.open("rb") as file:
            letterhead.logo_png = logo_png(file)
    letterhead.full_clean()
    letterhead.save()
    print(f"{letterhead.operator} ({letterhead.prefix})")


@transaction.atomic
def _schedule(options: Namespace) -> None:
    schedule = ReportSchedule.objects.filter(name=options.name).first() or ReportSchedule(name=options.name)
    values = {"every": options.every, "wait_days": options.wait_days, "recipients": ", ".join(options.mail_to)}
    for name, value in (chosen_coverage(options) | values | {"starts_on": options.since or schedule.starts_on}).items():
        setattr(schedule, name, value)
    schedule.full_clean(exclude=["origin", "origin_row"])
    schedule.save()
    print(f"{schedule}: {next_period(schedule)}")


def _run_schedules(options: Namespace) -> None:
    outcome = run_schedules(progress=progress_line(_("Report")))
    for report in outcome.drafted:
        print(report.number)
    tell(
        _("Drafts made: %(drafted)s. Mailed: %(mailed)s.")
        % {"drafted": len(outcome.drafted), "mailed": len(outcome.mailed)}
    )
    if outcome.problems:
        raise Refused("\n".join(outcome.problems))
