"""The thresholds that a new database starts with. They are this project's own starting points, to be edited."""

import uuid
from typing import Any

from django.db import connection

from analyses.models import Threshold

# Kind, priority, and then the measure, its limit in SI, and whether what stays below is accepted.
USUAL: tuple[tuple[Any, ...], ...] = (
    ("leak", "urgent"),
    ("lost_line", "urgent"),
    ("flooded_compartment", "urgent"),
    ("crack", "high"),
    ("lost_clamp", "high"),
    ("loose_clamp", "medium"),
    ("dent", "medium"),
    ("debris", "low"),
    ("metal_loss", "high", "depth_ratio", 0.7),
    ("metal_loss", "medium", "depth_ratio", 0.4),
    ("free_span", "medium", "span_length_m", 25.0),
    ("displacement", "medium", "lateral_displacement_m", 10.0),
    ("scour", "low", "scour_depth_m", 1.0),
    ("coating_loss", "low", "loss_ratio", 0.25),
    ("anode_loss", "medium", "loss_ratio", 0.75, True),
    ("cathodic_potential", "medium", "potential_v", -0.8, True),
)


def add_usual_thresholds(**_signal: Any) -> None:
    """Once only: thresholds that were deleted have left their history, and stay deleted."""
    if Threshold._meta.db_table not in connection.introspection.table_names() or Threshold.history.exists():
        return
    columns = ("kind", "priority", "measure", "limit", "accepts")
    # The same uids everywhere, so that a fleet's workbook updates these rows instead of doubling them.
    Threshold.objects.bulk_create(
        Threshold(
            uid=uuid.uuid5(uuid.NAMESPACE_OID, f"threshold {row[0]} {row[1]}"), **dict(zip(columns, row, strict=False))
        )
        for row in USUAL
    )
