"""The operator's logo."""

import io
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image

LARGEST_MB, MOST_PIXELS, KEPT_PIXELS = 5, 25_000_000, 900


def logo_png(file: Any) -> bytes:
    """Only the pixels are kept, at the size that a cover needs."""
    content, image = file.read(LARGEST_MB * 1_000_000 + 1), io.BytesIO()
    try:
        logo = Image.open(io.BytesIO(content), formats=("PNG", "JPEG"))
        if len(content) > LARGEST_MB * 1_000_000 or logo.width * logo.height > MOST_PIXELS:
            raise ValueError
        kept = logo.convert("RGBA")
        kept.thumbnail((KEPT_PIXELS, KEPT_PIXELS))
        kept.save(image, "png")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise ValidationError(_("Expected a PNG or JPEG picture of up to 5 MB and 25 million pixels.")) from None
    return image.getvalue()
