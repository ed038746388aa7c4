"""The options, refusals and output that several commands share."""

import sys
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext as _

from analyses.recompute import Progress
from assets.models import Asset, Field
from assets.models.inspection import SurveyType
from integrity.commands import Refused, print_table
from integrity.documents.blocks import Table, plain


def add_asset_option(parser: ArgumentParser) -> None:
    parser.add_argument("--asset", metavar="CODE", help=_("only this asset"))


def add_json_option(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help=_("print JSON"))


def add_inspection_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("asset", metavar="CODE")
    parser.add_argument("--on", metavar="DATE", type=iso_date, help=_("the inspection's date, if there are several"))
    parser.add_argument("--survey-type", choices=SurveyType.values, metavar="TYPE", help=", ".join(SurveyType.values))


def chosen_inspection(options: Namespace, inspections: Any) -> Any:
    inspections = inspections.filter(asset__in=chosen_assets(options.asset))
    if options.on:
        inspections = inspections.filter(Q(inspected_on=options.on) | Q(inspected_on=None, planned_on=options.on))
    fitting = list(inspections.filter(survey_type=options.survey_type) if options.survey_type else inspections)
    if not fitting:
        raise Refused(_("%(code)s has no such inspection.") % {"code": options.asset})
    if len(fitting) > 1:
        names = "; ".join(map(str, fitting[:20]))
        raise Refused(_("Several inspections fit. Choose one with --on or --survey-type: %(names)s") % {"names": names})
    return fitting[0]


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(_("Expected a date such as 2020-03-25, not “%(text)s”.") % {"text": text}) from None


def print_block(table: Table) -> None:
    columns = table.columns
    rows = (
        [plain(cell, column.key).replace("\n", "; ") for cell, column in zip(row, columns, strict=True)]
        for row in table.rows
    )
    print_table([column.title for column in columns], rows)


def chosen_assets(code: str | None) -> Any:
    assets = Asset.objects.all() if code is None else Asset.objects.filter(code=code)
    if code is not None and not assets.exists():
        raise Refused(_("There is no asset with the code “%(code)s”.") % {"code": code})
    return assets


def chosen_field(name: str) -> Field:
    if field := Field.objects.filter(name=name).first():
        return field
    raise Refused(_("There is no field with the name “%(value)s”.") % {"value": name})


@contextmanager
def refusing_invalid() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        named = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        lines = (f"{column}: {text}".removeprefix(": ") for column, texts in named.items() for text in texts)
        raise Refused("\n".join(lines)) from None


def progress_line(title: str) -> Progress:
    """Silent for quick work; then it counts, in place on a terminal and now and then in a log."""
    live = sys.stderr.isatty()
    due, spoken = time.monotonic() + (0.5 if live else 5), False

    def report(done: int, total: int) -> None:
        nonlocal due, spoken
        if time.monotonic() >= due or (spoken and done == total):
            count = _("%(done)s of %(total)s") % {"done": done, "total": total}
            print(f"{title}: {count}", end="\r" if live and done < total else "\n", file=sys.stderr, flush=True)
            due, spoken = time.monotonic() + (0.2 if live else 5), done < total

    return report
