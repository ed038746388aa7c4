"""`integrity verify`"""

from argparse import ArgumentParser, Namespace
from typing import Any

from analyses.methods import method_names
from analyses.methods.reference import Comparison, compare, reference_cases
from analyses.methods.working import ABSENT
from integrity.commands import print_table
from integrity.wording import translator


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--method", choices=method_names(), metavar="NAME")


def run(options: Namespace) -> int:
    _ = translator(options.language)
    names = [options.method] if options.method else method_names()
    headings = [_("Value"), _("Expected"), _("Computed"), _("Tolerance"), _("Basis"), ""]
    cases = values = mismatches = 0
    for name in names:
        for case in reference_cases(name):
            comparisons = compare(case)
            print(f"{name} / {case['id']}")
            print_table(headings, [[*_cells(each), "ok" if each.agrees else _("MISMATCH")] for each in comparisons])
            print()
            cases += 1
            values += len(comparisons)
            mismatches += sum(not each.agrees for each in comparisons)
    counts = {"methods": len(names), "cases": cases, "values": values, "mismatches": mismatches}
    print(_("Methods: %(methods)s. Cases: %(cases)s. Values: %(values)s. Mismatches: %(mismatches)s.") % counts)
    return 1 if mismatches else 0


def _cells(comparison: Comparison) -> list[str]:
    tolerance = f"{comparison.relative * 100:g} %" if comparison.relative else f"{comparison.absolute or 0:g}"
    return [comparison.path, _shown(comparison.expected), _shown(comparison.computed), tolerance, comparison.basis]


def _shown(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else "-" if value is ABSENT else str(value)
