"""`integrity import KIND FILE`"""

from argparse import ArgumentParser, Namespace

from django.utils.translation import gettext as _

from assets.transfer import Mapping, Remark, import_file, kinds
from assets.transfer.outcome import grouped
from integrity.commands import Refused, print_json, print_table, tell

ROWS_LISTED = 10


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", metavar="KIND", help=", ".join(kinds()))
    add("file", metavar="FILE")
    add("--asset", metavar="CODE", help=_("the asset that the rows belong to"))
    add("--sheet", metavar="S", help=_("the sheet of the workbook"))
    add("--set", metavar="KEY=VALUE", action="append", default=[], help=_("supply a column that the file lacks"))
    add("--column", metavar="HEADING=KEY", action="append", default=[], help=_("say what a column holds"))
    add("--header-row", metavar="N", type=int, help=_("the row that holds the headings"))
    add("--decimal-mark", choices=(".", ","), metavar=".|,", help=_("settles numbers such as 1.250"))
    add("--date-order", choices=("dmy", "mdy"), help=_("settles dates such as 03/04/2020"))
    add("--encoding", metavar="NAME", help=_("the code page of a text file, such as cp1251"))
    add("--length-unit", metavar="U", help=_("the unit of lengths that state none"))
    add("--dry-run", action="store_true", help=_("say what would happen, and change nothing"))
    add("--skip-bad-rows", action="store_true", help=_("import the good rows even if others are bad"))
    add("--json", action="store_true")


def run(options: Namespace) -> int:
    outcome = import_file(
        options.kind,
        options.file,
        asset=options.asset,
        sheet=options.sheet,
        given=_pairs(options.set),
        mapping=_mapping(options),
        dry_run=options.dry_run,
        skip_bad_rows=options.skip_bad_rows,
        progress=_progress,
    )
    for remarks, label in ((outcome.warnings, _("warning")), (outcome.problems, _("problem"))):
        for group in grouped(remarks):
            tell(_worded(options.file, label, group))
    if options.json:
        print_json(outcome.as_json())
    elif not outcome.refused:
        counts = (outcome.created, outcome.updated, outcome.unchanged, outcome.skipped)
        print_table((_("created"), _("changed"), _("unchanged"), _("skipped")), [counts])
    if outcome.refused or options.dry_run:
        tell(_("Nothing was imported."))
    return 2 if outcome.refused else 0


def _mapping(options: Namespace) -> Mapping:
    mapping = Mapping()
    mapping.columns |= _pairs(options.column)
    for name in ("header_row", "decimal_mark", "date_order", "encoding", "length_unit"):
        setattr(mapping, name, getattr(options, name) or getattr(mapping, name))
    return mapping


def _pairs(written: list[str]) -> dict[str, str]:
    for each in written:
        if "=" not in each:
            raise Refused(_("Expected KEY=VALUE, not “%(text)s”.") % {"text": each})
    return {key.strip(): value.strip() for key, _sign, value in (each.partition("=") for each in written)}


def _progress(done: int, total: int) -> None:
    if done < total:
        tell(_("%(done)s of %(total)s rows") % {"done": done, "total": total})


def _worded(file: str, label: str, group: list[Remark]) -> str:
    first, *rest = group
    place = [file, first.row and _("row %(row)s") % {"row": first.row}, first.column]
    line = f"{label}: {', '.join(str(part) for part in place if part)}: {first.message}"
    if rest:
        rows = ", ".join(str(remark.row) for remark in rest[:ROWS_LISTED]) + ("…" if rest[ROWS_LISTED:] else "")
        line += " " + _("Likewise in %(count)s more: %(rows)s") % {"count": len(rest), "rows": rows}
    # A file's text must not steer the terminal.
    return "".join(each if each.isprintable() else " " for each in line)
