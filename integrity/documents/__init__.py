"""One description of content (`blocks`), shown as a page, a PDF or a workbook, so that the three cannot disagree."""

from pathlib import Path

from django.utils.translation import gettext as _

from analyses.recompute import Progress
from integrity.commands import Refused
from integrity.documents.blocks import Document

FORMATS = ("pdf", "xlsx")


def format_of(path: Path) -> str:
    if (suffix := path.suffix.lower().removeprefix(".")) not in FORMATS:
        raise Refused(_("Expected a file name that ends in .pdf or .xlsx, not “%(name)s”.") % {"name": path.name})
    return suffix


def render(document: Document, file_format: str, progress: Progress | None = None) -> bytes:
    if file_format == "pdf":
        from integrity.documents.pdf import to_pdf

        return to_pdf(document, progress)
    from integrity.documents.workbook import to_workbook

    return to_workbook(document, progress)


def save(document: Document, path: Path, progress: Progress | None = None) -> None:
    """The file appears whole or not at all."""
    content = render(document, format_of(path), progress)
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise OSError(error.errno, error.strerror, str(path)) from error
