"""Small helpers for the tests of importing."""

import io
import zipfile

import pytest
from openpyxl import Workbook


def write_workbook(path, sheets):
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def stored(model, *columns):
    """In the order of import. Numbers compare to within rounding."""
    rows = model.objects.order_by("pk").values_list(*columns)
    return [tuple(pytest.approx(each, rel=1e-7) if type(each) is float else each for each in row) for row in rows]


def said(remarks):
    return " ".join(remark.message for remark in remarks)
