"""Records in and out of files, through one mechanism for every kind."""

from assets.transfer.exporting import export_file
from assets.transfer.importing import import_file
from assets.transfer.layout import ALL, kinds
from assets.transfer.outcome import Outcome, Remark, Unusable
from assets.transfer.table import Mapping
from assets.transfer.undoing import undo

__all__ = ["ALL", "Mapping", "Outcome", "Remark", "Unusable", "export_file", "import_file", "kinds", "undo"]
