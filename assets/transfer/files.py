"""Opens a file as sheets of rows, by what it holds and not by its name."""

import codecs
import re
import zipfile
from pathlib import Path

from django.utils.translation import gettext as _

from assets.transfer import limits
from assets.transfer.map_files import archived_sheets, geojson_sheet, kml_sheet
from assets.transfer.outcome import Unusable
from assets.transfer.table import Sheet
from assets.transfer.text_files import text_sheet
from assets.transfer.workbooks import refusing_damage, workbook_sheets

_SHAPEFILE = b"\x00\x00\x27\x0a"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# Some programs save a web page, or Excel's XML of 2003, under the name .xls.
_NOT_A_TABLE = re.compile(rb"%PDF|(<\?[^>]*>\s*)*<(!doctype html|html|table|workbook)", re.IGNORECASE)


def open_sheets(path: Path, encoding: str = "") -> list[Sheet]:
    if not path.is_file():
        raise Unusable(_("There is no such file."))
    limits.check_bytes(path.stat().st_size, limits.FILE_BYTES)
    with path.open("rb") as stream:
        start = stream.read(512)
    if not start:
        raise Unusable(_("The file is empty."))
    if start.startswith(_OLD_EXCEL):
        with refusing_damage():
            return workbook_sheets(path, None)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with refusing_damage(), zipfile.ZipFile(path) as archive:
            limits.check_archive(archive)
            if any(name.lower().endswith((".shp", ".kml")) for name in archive.namelist()):
                return archived_sheets(archive)
            return workbook_sheets(path, archive)
    opening = start.removeprefix(codecs.BOM_UTF8).replace(b"\0", b"").lstrip(b"\xff\xfe \t\r\n")
    if _NOT_A_TABLE.match(opening):
        raise Unusable(_("This is neither text nor a workbook that can be read. Save it as .xlsx or .csv."))
    if re.match(rb'{\s*"', opening):
        return [geojson_sheet(path)]
    if re.match(rb"<(\?xml|(\w+:)?kml)", opening):
        limits.check_bytes(path.stat().st_size, limits.MAP_BYTES)
        return [kml_sheet(path.read_bytes())]
    if start.startswith(_SHAPEFILE):
        raise Unusable(_("A shapefile is several files. Zip the .shp together with its .dbf and .prj."))
    return [text_sheet(path, encoding)]
