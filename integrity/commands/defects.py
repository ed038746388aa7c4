"""`integrity defects CODE`"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from datetime import date

from django.utils.translation import gettext
from django.utils.translation import gettext as _

from analyses.checks.corrosion.summary import RESULTS
from analyses.models import DefectResult
from analyses.standing import standing_of
from analyses.verdicts import Verdict
from assets.units.display import format_quantity, using_units
from assets.units.measures import SYSTEMS
from integrity.commands import print_json, print_table, tell
from integrity.commands.selection import chosen_assets
from integrity.documents.blocks import plain
from integrity.reports.corrosion import corrosion_results, lowest_safe_pressure, repair_list_cut, repair_table
from integrity.reports.words import label_text, reasons

OWN = [
    column.name for column in DefectResult._meta.concrete_fields if not column.is_relation and not column.primary_key
]
OF_FINDING = ("uid", "kind", "z_m", "angle_deg", "defect_depth_m", "defect_length_m", "reported_burst_pressure_pa")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("asset", metavar="CODE")
    parser.add_argument("--json", action="store_true", help=_("print every defect as JSON, and not the repair list"))
    parser.add_argument("--units", choices=SYSTEMS, default=SYSTEMS[0])


def run(options: Namespace) -> None:
    asset = chosen_assets(options.asset).get()
    results = corrosion_results(asset)
    runs = [result.run for result in results]
    if stale := any(result.verdict_now == Verdict.STALE for result in results):
        tell(_("These verdicts are stale. Recompute the asset before relying on them."))
    if not results:
        tell(_("No metal loss, dent or wall reading has been assessed. Import a survey, and recompute."))
    lowest = lowest_safe_pressure(runs)
    if options.json:
        columns = (*(f"finding__{name}" for name in OF_FINDING), "inspection__inspected_on", *OWN)
        names = [*("state_at_survey" if name == "state" else name.rpartition("__")[2] for name in columns), "state"]
        rows = DefectResult.objects.filter(run__in=runs).values_list(*columns, DefectResult.state_today())
        defects = [
            {
                name: str(value) if name == "uid" or isinstance(value, date) else value
                for name, value in zip(names, row, strict=True)
            }
            for row in rows
        ]
        print_json({"stale": stale, "lowest": lowest, "defects": defects})
        return
    with using_units(options.units):
        for result in results:
            print(f"{label_text(result.label)}: {plain(standing_of(result))}.", *reasons(result.run))
        for key, value in (lowest or {}).items():
            print(f"{gettext(RESULTS[f'lowest.{key}'])}: {format_quantity(key, value, 7 if key == 'kp_m' else 4)}")
        due = repair_table(runs)
        if (due := replace(due, most=len(due.rows)).on_a_page()).rows:
            keys = [column.key for column in due.columns]
            print_table([column.title for column in due.columns], (list(map(plain, row, keys)) for row in due.rows))
    if cut := repair_list_cut(runs):
        tell(cut)
