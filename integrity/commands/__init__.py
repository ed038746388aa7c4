"""One module for each command, with `add_arguments(parser)` and `run(options)`, which may return an exit status."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any


class Refused(Exception):
    """The command cannot do as asked. Its message is printed, with no traceback, and the exit status is 2."""


def tell(message: Any) -> None:
    """Progress and warnings, which stay out of the results."""
    print(message, file=sys.stderr, flush=True)


def print_json(value: Any) -> None:
    # ASCII alone, so that the output is the same in every Windows code page.
    print(json.dumps(value, indent=2, allow_nan=False, default=str))


def print_table(headings: Sequence[Any], rows: Iterable[Sequence[Any]]) -> None:
    # Users' text must not steer the terminal.
    lines = [[re.sub(r"[\x00-\x20\x7f-\xa0]", " ", str(cell)) for cell in row] for row in (headings, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
