"""Times as the storm methods take them: ISO 8601 text, UTC unless it says otherwise."""

from collections.abc import Iterable
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from analyses.methods.notices import Notice, Refusal, _

Floats = NDArray[np.float64]

NOT_A_TIME = Notice("not_a_time", _("Expected a time in ISO 8601, such as 2005-08-29T06:00:00Z."))


def seconds_of(times: Iterable[str], key: str) -> Floats:
    """Seconds since 1970 of the `time` of each row of the list `key`."""
    seconds = []
    for index, text in enumerate(times):
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise Refusal(f"{key}.{index}.time", NOT_A_TIME()) from None
        seconds.append((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())
    return np.array(seconds)
