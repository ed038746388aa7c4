"""Workbooks: xlsx, xls and ods."""

import zipfile
from collections.abc import Iterator
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from assets.transfer.outcome import Unusable
from assets.transfer.table import Sheet


def damaged() -> Unusable:
    return Unusable(_("The file is damaged or cut short, or is not a workbook. Save it again as .xlsx or .csv."))


def workbook_sheets(path: Path, archive: zipfile.ZipFile | None) -> list[Sheet]:
    try:
        with path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
    except PasswordError:
        raise Unusable(_("The workbook has a password. Save a copy without it.")) from None
    except CalamineError:
        raise damaged() from None

    @lru_cache(maxsize=1)
    def loaded(name: str) -> Any:
        try:
            return workbook.get_sheet_by_name(name)
        except CalamineError:
            raise damaged() from None

    def rows(name: str) -> Iterator[list[Any]]:
        sheet = loaded(name)
        if sheet.start is not None:
            yield from sheet.iter_rows()

    return [
        Sheet(each.name, partial(rows, each.name), hidden=each.visible != SheetVisibleEnum.Visible)
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]
