"""Reads a report's files back."""

import io

from openpyxl import load_workbook
from pypdf import PdfReader

from analyses.models import Report
from integrity.documents import render
from integrity.reports.fleet import as_it_reads, fleet_report


def made(file_format, user=None, **terms):
    with as_it_reads(report := Report(**terms)):
        return render(fleet_report(report, user), file_format)


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def book_of(xlsx):
    return load_workbook(io.BytesIO(xlsx))


def rows_of(book, tab):
    headings, *rows = book[tab].values
    return [dict(zip(headings, row, strict=True)) for row in rows]
