"""`integrity import KIND FILE`"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from django.utils.translation import gettext as _

from assets.models import SavedMapping
from assets.transfer import ALL, Mapping, Remark, Unusable, import_file, kinds
from assets.transfer.blanks import write_bad_rows
from assets.transfer.outcome import grouped, listed
from integrity.commands import Refused, print_json, print_table, tell
from integrity.commands.selection import add_json_option


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("kind", metavar="KIND", help=", ".join([*kinds(), ALL]))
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
    add("--mapping", metavar="NAME|FILE", help=_("a saved mapping, or a .json file that holds one"))
    add("--save-mapping", metavar="NAME", help=_("keep this mapping for the next file"))
    add("--bad-rows", metavar="FILE.xlsx", type=Path, help=_("write the bad rows there, with the reasons"))
    add("--dry-run", action="store_true", help=_("say what would happen, and change nothing"))
    add("--skip-bad-rows", action="store_true", help=_("import the good rows even if others are bad"))
    add_json_option(parser)


def run(options: Namespace) -> int:
    mapping = _mapping(options)
    if options.bad_rows and (
        options.bad_rows.suffix.lower() != ".xlsx" or options.bad_rows.resolve() == Path(options.file).resolve()
    ):
        raise Refused(_("The bad rows need a workbook of their own, whose name ends in .xlsx."))
    outcome = import_file(
        options.kind,
        options.file,
        asset=options.asset,
        sheet=options.sheet,
        given=_pairs(options.set),
        mapping=mapping,
        dry_run=options.dry_run,
        skip_bad_rows=options.skip_bad_rows,
        progress=_progress,
    )
    for remarks, label in ((outcome.warnings, _("warning")), (outcome.problems, _("problem"))):
        for group in grouped(remarks):
            tell(_worded(options.file, label, group))
    if options.save_mapping and not outcome.refused and not options.dry_run:
        SavedMapping.objects.update_or_create(
            kind=options.kind, name=options.save_mapping[:100], defaults={"mapping": mapping.as_json()}
        )
    if options.bad_rows and outcome.has_bad_rows:
        try:
            write_bad_rows(Path(options.file), outcome, options.bad_rows, mapping.encoding)
        except Unusable as error:
            tell(f"{options.bad_rows}: {error}")
    if options.json:
        print_json(outcome.as_json())
    elif not outcome.refused:
        counts = (outcome.created, outcome.updated, outcome.unchanged, outcome.skipped)
        print_table((_("created"), _("changed"), _("unchanged"), _("skipped")), [counts])
    if outcome.refused or options.dry_run:
        tell(_("Nothing was imported."))
    return 2 if outcome.refused else 0


def _mapping(options: Namespace) -> Mapping:
    mapping = _saved(options.kind, options.mapping) if options.mapping else Mapping()
    mapping.columns |= _pairs(options.column)
    for name in ("header_row", "decimal_mark", "date_order", "encoding", "length_unit"):
        setattr(mapping, name, getattr(options, name) or getattr(mapping, name))
    return mapping


def _saved(kind: str, name: str) -> Mapping:
    stored = SavedMapping.objects.filter(kind=kind, name=name).first()
    if not stored and not name.lower().endswith(".json"):
        raise Refused(_("There is no saved mapping “%(name)s” for this kind.") % {"name": name})
    try:
        return Mapping.from_json(stored.mapping if stored else json.loads(Path(name).read_bytes()))
    except (ValueError, RecursionError):
        raise Refused(_("%(file)s is not valid JSON.") % {"file": name}) from None
    except Unusable as error:
        raise Refused(f"{name}: {error}") from None


def _pairs(written: list[str]) -> dict[str, str]:
    for each in written:
        if "=" not in each:
            raise Refused(_("Expected KEY=VALUE, not “%(text)s”.") % {"text": each})
    return {key.strip(): value.strip() for key, _sign, value in (each.partition("=") for each in written)}


def _progress(done: int, total: int) -> None:
    if done < total:
        tell(_("%(done)s of %(total)s rows") % {"done": done, "total": total})


def _worded(file: str, label: str, group: list[Remark]) -> str:
    first = group[0]
    rows = listed(remark.row for remark in group)
    place = [file, first.sheet, rows and _("row %(row)s") % {"row": rows}, listed(remark.column for remark in group)]
    line = f"{label}: {'; '.join(filter(None, place))}: {first.message}"
    # A file's text must not steer the terminal.
    return "".join(each if each.isprintable() else " " for each in line)
