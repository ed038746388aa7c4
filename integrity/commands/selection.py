"""Options that several commands share."""

import sys
import time
from typing import Any

from django.utils.translation import gettext as _

from analyses.recompute import Progress
from assets.models import Asset
from integrity.commands import Refused


def chosen_assets(code: str | None) -> Any:
    assets = Asset.objects.all() if code is None else Asset.objects.filter(code=code)
    if code is not None and not assets.exists():
        raise Refused(_("There is no asset with the code “%(code)s”.") % {"code": code})
    return assets


def progress_line(title: str) -> Progress:
    """Silent for quick work; then it counts, in place on a terminal and now and then in a log."""
    live = sys.stderr.isatty()
    due, spoken = time.monotonic() + (0.5 if live else 5), False

    def report(done: int, total: int) -> None:
        nonlocal due, spoken
        if time.monotonic() >= due or (spoken and done == total):
            count = _("%(done)s of %(total)s") % {"done": done, "total": total}
            print(f"{title}: {count}", end="\r" if live and done < total else "\n", file=sys.stderr, flush=True)
            due, spoken = time.monotonic() + (0.2 if live else 5), done < total

    return report
