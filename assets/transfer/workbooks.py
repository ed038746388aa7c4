"""Workbooks: xlsx, xls and ods."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from assets.transfer.outcome import Unusable
from assets.transfer.sheet_scans import Faults, scan_ods, scan_xlsx
from assets.transfer.table import Sheet

_FAILURES = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, OverflowError, RuntimeError)


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise Unusable(_("The workbook has a password. Save a copy without it.")) from None
    except BaseException as error:
        # The reader's own crashes have a class that cannot be imported.
        if not isinstance(error, _FAILURES) and type(error).__name__ != "PanicException":
            raise
        message = _("The file is damaged or cut short, or is not a workbook. Save it again as .xlsx or .csv.")
        raise Unusable(message) from None


def workbook_sheets(path: Path, archive: zipfile.ZipFile | None) -> list[Sheet]:
    parts = archive.namelist() if archive else []
    ods_faults = scan_ods(archive) if archive and "content.xml" in parts else {}
    with path.open("rb") as stream:
        workbook = CalamineWorkbook.from_filelike(stream)
    scanned = dict(ods_faults)

    def faults_in(name: str) -> Faults:
        if name not in scanned and "xl/workbook.xml" in parts:
            with zipfile.ZipFile(path) as again:
                scanned[name] = scan_xlsx(again, name)
        return scanned.get(name, {})

    loaded = lru_cache(maxsize=1)(workbook.get_sheet_by_name)

    def rows(name: str) -> Iterator[list[Any]]:
        with refusing_damage():
            faults = faults_in(name)
            sheet = loaded(name)
            if sheet.start is None:
                return
            left = sheet.start[1]
            for index, cells in enumerate(sheet.iter_rows()):
                row: list[Any] = [""] * left + cells if left else cells
                for column, text in faults.get(index, {}).items():
                    row += [""] * (column + 1 - len(row))
                    row[column] = text
                yield row

    return [
        Sheet(each.name, partial(rows, each.name), hidden=each.visible != SheetVisibleEnum.Visible)
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    ]
