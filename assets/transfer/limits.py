"""How large a file may be. Each limit is tested before the work that it bounds."""

import zipfile

from django.utils.translation import gettext as _

from assets.transfer.outcome import Unusable

MEGABYTE = 1_000_000
FILE_BYTES = 400 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
# GeoJSON, KML and shapefiles are held whole in memory.
MAP_BYTES = 100 * MEGABYTE
LINE_BYTES = 4 * MEGABYTE
ROWS = 2_000_000
COLUMNS = 2000
CELLS = 60_000_000
SPARSE_CELLS = 5_000_000
# Real workbooks shrink some 5 to 20 times.
PACKING_RATIO = 150


def check_bytes(size: int, limit: int) -> None:
    if size > limit:
        raise Unusable(_("The file is over the limit of %(limit)s MB. Split it.") % {"limit": limit // MEGABYTE})


def check_shape(rows: int, columns: int, cells_before: int = 0) -> None:
    for count, limit, message in (
        (rows, ROWS, _("The file is over the limit of %(limit)s rows. Split it.")),
        (columns, COLUMNS, _("The file is over the limit of %(limit)s columns. Remove those it does not need.")),
        (
            cells_before + rows * columns,
            CELLS,
            _("The file is over the limit of %(limit)s cells (rows times columns). Split it."),
        ),
    ):
        if count > limit:
            raise Unusable(message % {"limit": limit})


def check_spread(rows: int, columns: int, filled: int) -> None:
    """The reader holds the whole rectangle, so one stray cell could make a tiny workbook take gigabytes."""
    if rows * columns > max(SPARSE_CELLS, 50 * filled):
        message = _("The sheet is almost empty, yet reaches row %(row)s and column %(column)s. Clear its stray cells.")
        raise Unusable(message % {"row": rows, "column": columns})


def check_archive(archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    packed = sum(member.compress_size for member in archive.infolist())
    check_unpacked(unpacked, packed)


def check_unpacked(unpacked: int, packed: int) -> None:
    limit = min(UNPACKED_BYTES, max(PACKING_RATIO * packed, 20 * MEGABYTE))
    if unpacked > limit:
        message = _("Unpacked, the file is over the limit of %(limit)s MB for one of its size.")
        raise Unusable(message % {"limit": limit // MEGABYTE})
