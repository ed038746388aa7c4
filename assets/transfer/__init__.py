"""Records in and out of files, through one mechanism for every kind."""

from assets.transfer.exporting import export_file
from assets.transfer.importing import import_file
from assets.transfer.layout import kinds
from assets.transfer.outcome import Outcome, Remark, Unusable
from assets.transfer.table import Mapping

__all__ = ["Mapping", "Outcome", "Remark", "Unusable", "export_file", "import_file", "kinds"]
