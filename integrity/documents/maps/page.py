"""A map on a page: its markup, and the data that static/integrity/map.js draws."""

from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from integrity.documents.blocks import Map
from integrity.documents.maps.view import view_of


def map_data(block: Map) -> dict[str, Any]:
    view = view_of(block)
    layers = [
        {
            "label": str(layer.label),
            "colour": layer.colour,
            "style": layer.style,
            "features": [[[view.placed(path) for path in each.paths], *map(str, each[1:])] for each in layer.features],
        }
        for layer in block.layers
        if layer.features
    ]
    return {"view": view, "layers": layers, "note": block.note}


def map_html(block: Map) -> SafeString:
    return render_to_string("integrity/map.html", {"source": block.source, "data": block.source or map_data(block)})
