"""Short lists of paired quantities, such as coatings, as one line of text: `2 mm @ 1900 kg/m³; 3 mm @ 940 kg/m³`."""

import json
from collections.abc import Callable, Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

Pairs = list[dict[str, float]]


def format_pairs(pairs: Pairs, keys: Sequence[str], show: Callable[[str, float], str]) -> str:
    return "; ".join(" @ ".join(show(key, pair[key]) for key in keys) for pair in pairs) or _("none")


def parse_pairs(text: str, keys: Sequence[str], parse: Callable[[str, str], float]) -> Pairs:
    """`parse` takes the text of one value and its key. JSON in SI is read too."""
    if text.lower() in ("none", "ninguno", "ninguna"):
        return []
    try:
        if text.startswith("["):
            return json.loads(text)
        return [
            {key: parse(value.strip(), key) for key, value in zip(keys, part.split("@"), strict=True)}
            for part in text.split(";")
            if part.strip()
        ]
    except (ValueError, RecursionError):
        raise malformed_pairs() from None


def malformed_pairs() -> ValidationError:
    return ValidationError(_("Expected pairs of values written as “a @ b; c @ d”, or the word “none”."))
