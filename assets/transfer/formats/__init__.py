"""The field's own formats. Each is recognised by its content, and leaves a table that the one importer reads."""

from collections.abc import Callable

from assets.transfer.formats import buoys, geometry, matrices, phmsa, registers, series, surveys, tallies, tracks
from assets.transfer.formats.claiming import Request
from assets.transfer.headings import words_of
from assets.transfer.table import Sheet, Table
from assets.transfer.vocabulary import folded

# For files that are not rows under a header. Each gives None for a sheet that is not in its format.
READERS: dict[str, Callable[[Sheet, Request], Table | None]] = {
    "findings": matrices.read_grid,
    "scatter": matrices.read_scatter,
    "storms": tracks.read_hurdat2,
    "waves": buoys.read_ndbc,
}
# Each leaves alone a table that is not in its format.
ADAPTERS: dict[str, tuple[Callable[[Table, Request], None], ...]] = {
    "findings": (tallies.adapt, surveys.adapt),
    "damage": (phmsa.adapt, geometry.adapt_shapes, geometry.adapt_utm),
    "storms": (tracks.adapt_ibtracs, series.join_date_and_clock),
    "waves": (series.join_date_and_clock, buoys.name_station),
    "platforms": (registers.adapt_platforms, geometry.adapt_shapes, geometry.adapt_utm),
    "risers": (geometry.adapt_shapes, geometry.adapt_utm),
    "pipelines": (registers.adapt_pipelines, geometry.adapt_shapes, geometry.adapt_utm),
    "routes": (registers.adapt_routes, geometry.adapt_shapes, geometry.adapt_utm, geometry.number_points),
}
_HEADINGS = {
    "damage": phmsa.HEADINGS,
    "storms": tracks.IBTRACS_HEADINGS,
    **dict.fromkeys(("platforms", "pipelines", "routes"), (*registers.HEADINGS, "geometry", "WKT")),
}


def knows_heading(kind: str, heading: str) -> bool:
    """Whether some format of this kind has such a column, which helps to find the header row."""
    if kind == "findings":
        return bool(tallies.target_named(heading)) or surveys.is_heading(heading)
    is_utm = geometry.adapt_utm in ADAPTERS.get(kind, ()) and words_of(heading) in geometry.UTM_HEADINGS
    return is_utm or folded(heading) in map(folded, _HEADINGS.get(kind, ()))
