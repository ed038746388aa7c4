"""`integrity demo`"""

from argparse import ArgumentParser, Namespace
from collections import Counter

from django.conf import settings
from django.utils.translation import gettext as _

from analyses.models import Letterhead, Report
from analyses.recompute import recompute
from analyses.status import fleet_status
from analyses.verdicts import Verdict
from assets.models import Asset, Storm
from integrity import documents
from integrity.commands import serve, tell
from integrity.commands.selection import progress_line
from integrity.commands.status import print_verdicts
from integrity.reports.fleet import fleet_report
from integrity.sample_fleet import load_sample_fleet
from integrity.storms import rank


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--no-serve", action="store_true", help=_("stop once the reports are written"))
    parser.add_argument("--port", type=serve.port_number, default=serve.PORT)


def run(options: Namespace) -> None:
    # A port that is taken is better found before the work than after it.
    server = None if options.no_serve else serve.listen(serve.LOOPBACK, options.port)
    tell(_("Loading the sample fleet…"))
    if load_sample_fleet():
        Letterhead.objects.create(pk=1, operator=_("Sample fleet"))
    tell(_("Recomputing…"))
    recompute(progress=progress_line(_("Recompute")), all_cores=True)
    _print_summary()
    for drill in Storm.objects.filter(scenario="drill", triages=None):
        rank(drill, None, progress_line(_("Triage")))

    tell(_("Writing the reports…"))
    folder = settings.INTEGRITY_HOME / "reports"
    folder.mkdir(exist_ok=True)
    report = fleet_report(Report())
    for file_format in documents.FORMATS:
        documents.save(report, path := folder / f"sample-fleet.{file_format}", progress_line(_("Report")))
        print(path)
    if server:
        serve.serve(server, serve.LOOPBACK, serve.new_password())


def _print_summary() -> None:
    """The checks that gave a figure. The many lines that wait for data would bury them, so those are counted."""
    fleet = fleet_status(Asset.objects.all())
    rows = [(status.asset, line) for status in fleet for line in status.lines]
    print_verdicts(
        [(asset, line) for asset, line in rows if line.run.utilisation is not None or line.run.verdict == "fail"]
    )
    counts = Counter(status.standing.counts_as for status in fleet)
    tally = ", ".join(f"{verdict.label.lower()} {counts[verdict]}" for verdict in Verdict if counts[verdict])
    print("\n" + _("Assets: %(tally)s. The reports name what is missing.") % {"tally": tally} + "\n")
