"""Pipelines, their routes and their sections."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset, Product
from assets.models.columns import (
    CHAINAGE,
    COMPASS,
    WATER_DEPTH,
    Choice,
    Quantity,
    Range,
    Text,
    datum,
    either_side,
    latitude,
    longitude,
    positive,
    up_to,
)
from assets.models.field import Soil
from assets.models.pipe import PIPE_RULES, Pipe
from assets.models.record import Record, batches
from assets.models.rules import STRETCH_IN_ORDER, Below
from assets.units.display import format_quantity

# Chainages typed in feet or kilometres meet only to within rounding.
CHAINAGE_TOLERANCE_M = 0.001


def format_stretch(start_m: float, end_m: float) -> str:
    start, end = (format_quantity("kp_m", value, 7) for value in (start_m, end_m))
    return _("KP %(start)s to %(end)s") % {"start": start, "end": end}


class DesignCode(models.TextChoices):
    ASME_B31_4 = "asme_b31_4", "ASME B31.4"
    ASME_B31_8 = "asme_b31_8", "ASME B31.8"
    API_RP_1111 = "api_rp_1111", "API RP 1111"
    DNV_ST_F101 = "dnv_st_f101", "DNV-ST-F101"
    AREVALO = "arevalo", "Arévalo Loor 2004"


class SafetyClass(models.TextChoices):
    LOW = "low", _("Low")
    MEDIUM = "medium", _("Medium")
    HIGH = "high", _("High")


class CorrosionCode(models.TextChoices):
    B31G_MODIFIED = "b31g_modified", _("ASME B31G, modified")
    B31G_ORIGINAL = "b31g_original", _("ASME B31G, original")
    DNV_PART_B = "dnv_rp_f101_b", _("DNV-RP-F101, part B")


class InteractionRule(models.TextChoices):
    THREE_WALLS = "3t", "3t"
    SIX_WALLS = "6t", "6t"
    B31_4 = "b31_4", "ASME B31.4"


class Pipeline(Asset):
    kind_name = "pipelines"

    starts_at = Text(_("starts at"))
    ends_at = Text(_("ends at"))
    product = Choice(_("product"), Product)
    length_m = Quantity(_("length"), positive(5e6), _("A line passes only once its sections cover this length."))
    flow_rate_m3_s = Quantity(_("flow rate"), up_to(10_000))
    design_code = Choice(_("design code"), DesignCode, _("If empty: ASME B31.8 for gas, and B31.4 otherwise."))
    safety_class = Choice(_("safety class"), SafetyClass, _("For DNV's checks and for spans. If empty, high."))
    corrosion_code = Choice(_("code for metal loss"), CorrosionCode, _("If empty, modified B31G."))
    interaction_rule = Choice(_("interaction rule"), InteractionRule, _("For grouping under B31G. If empty, 3t."))
    stinger_radius_m = Quantity(_("stinger radius"), positive(100_000), _("For laying a planned line."))
    lay_tension_n = Quantity(_("lay tension"), up_to(1e9), _("Horizontal. If empty, none."))

    sections: Any

    class Meta:
        verbose_name = _("pipeline")
        verbose_name_plural = _("pipelines")
        ordering = ("code",)

    @cached_property
    def _sections_in_order(self) -> list["Section"]:
        return list(self.sections.all())

    @property
    def furthest_kp_m(self) -> float:
        """The last chainage at which a survey can place something. Sections may cover only part of a line."""
        sections = self._sections_in_order
        start_m = max(sections[0].kp_start_m, 0) if sections else 0
        ends = [section.kp_end_m for section in sections[-1:]] + ([start_m + self.length_m] if self.length_m else [])
        return max(ends, default=math.inf)

    def chainage_problem(self, kp_m: float) -> Any:
        if kp_m <= (end_m := self.furthest_kp_m) + CHAINAGE_TOLERANCE_M:
            return None
        return _("This is beyond the end of the line, at %(end)s.") % {"end": format_quantity("kp_m", end_m, 7)}

    def section_at(self, kp_m: float) -> "Section | None":
        index = bisect_right(self._sections_in_order, kp_m, key=lambda section: section.kp_start_m) - 1
        return (
            self._sections_in_order[index] if index >= 0 and kp_m <= self._sections_in_order[index].kp_end_m else None
        )


class PipelineRecord(Record):
    field_path = "pipeline__field"
    asset_path = "pipeline"

    class Meta:
        abstract = True


class RoutePoint(PipelineRecord):
    kind_name = "routes"
    key = ("pipeline", "sequence")

    pipeline = models.ForeignKey(Pipeline, models.CASCADE, "route", verbose_name=_("pipeline"))
    sequence = models.PositiveIntegerField(_("sequence"))
    latitude_deg = latitude(required=True)
    longitude_deg = longitude(required=True)
    datum = datum()

    class Meta:
        verbose_name = _("route point")
        verbose_name_plural = _("route points")
        ordering = ("pipeline_id", "sequence")

    def __str__(self) -> str:
        return str(self.sequence)


class Placement(models.TextChoices):
    OFFSHORE = "offshore", _("Offshore")
    ONSHORE = "onshore", _("Onshore")


class ArrestorType(models.TextChoices):
    INTEGRAL = "integral", _("Integral")
    SLEEVE = "sleeve", _("Sleeve")


class Section(PipelineRecord, Pipe):
    kind_name = "sections"
    key = ("pipeline", "kp_start_m")
    rules = (
        STRETCH_IN_ORDER,
        *PIPE_RULES,
        Below("cutback_m", "joint_length_m", _("The cutback must be under half a joint."), 0.5, blame_lower=True),
    )

    pipeline = models.ForeignKey(Pipeline, models.CASCADE, "sections", verbose_name=_("pipeline"))
    name = Text(_("name"), max_length=60)
    kp_start_m = Quantity(_("KP at start"), CHAINAGE, _("Distance along the line."), required=True)
    kp_end_m = Quantity(_("KP at end"), CHAINAGE, required=True)
    cutback_m = Quantity(_("cutback"), up_to(5), _("Length without concrete at each end of a joint."))
    joint_length_m = Quantity(_("joint length"), positive(100))
    field_joint_density_kg_m3 = Quantity(_("field joint density"), up_to(6000), _("Of what fills the cutback."))
    placement = Choice(_("placement"), Placement, _("Taken as offshore if empty."))
    water_depth_m = Quantity(_("water depth"), WATER_DEPTH)
    bearing_deg = Quantity(_("bearing"), COMPASS, _("Of the pipe, clockwise from north."))
    soil = models.ForeignKey(Soil, models.PROTECT, "sections", verbose_name=_("soil"), null=True, blank=True)
    burial_depth_m = Quantity(_("burial depth"), up_to(50), _("Cover over the top of the pipe; 0 if it is exposed."))

    design_factor = Quantity(_("design factor"), positive(1), _("On hoop stress. If empty, the code's."))
    joint_factor = Quantity(_("seam weld factor"), positive(1))
    mill_tolerance = Quantity(
        _("mill tolerance"), up_to(0.5), _("As a share of the wall, such as 0.125. DNV needs it.")
    )
    ovality = Quantity(_("ovality"), up_to(0.5), _("Greatest less least diameter, over the diameter."))
    collapse_factor = Quantity(_("collapse factor"), positive(1), _("API: 0.7, or 0.6 for cold-expanded pipe."))
    fabrication_factor = Quantity(_("fabrication factor"), positive(1), _("DNV: 1 seamless, 0.93 ERW, 0.85 UOE."))
    test_pressure_pa = Quantity(_("test pressure"), positive(3e8))
    installation_temperature_c = Quantity(_("installation temperature"), Range(-50, 100))
    effective_tension_n = Quantity(
        _("effective tension"),
        either_side(1e9),
        _("In operation. If empty, the compression of a fully restrained pipe."),
    )
    support_spacing_m = Quantity(_("distance between supports"), positive(1000), _("Of a pipe that rests on them."))
    arrestor_type = Choice(_("buckle arrestors"), ArrestorType, _("Of the same steel as the pipe."))
    arrestor_thickness_m = Quantity(_("arrestor wall"), positive(0.5))
    arrestor_length_m = Quantity(_("arrestor length"), positive(100))

    class Meta:
        verbose_name = _("section")
        verbose_name_plural = _("sections")
        ordering = ("pipeline_id", "kp_start_m")

    def __str__(self) -> str:
        stretch = format_stretch(self.kp_start_m, self.kp_end_m)
        return f"{self.name} ({stretch})" if self.name else stretch

    @classmethod
    def clashes(cls, records: Sequence[Self]) -> Iterator[tuple[Self, str, Any]]:
        lines: dict[int, list[Any]] = defaultdict(list)
        for section in records:
            if section.pipeline_id and section.kp_start_m is not None and section.kp_end_m is not None:
                lines[section.pipeline_id].append(section)
        edited = {section.pk for section in records}
        changing = {id(section) for section in records}
        for batch in batches(list(lines)):
            for stored in cls.objects.filter(pipeline__in=batch).only("pipeline", "name", "kp_start_m", "kp_end_m"):
                if stored.pk not in edited:
                    lines[stored.pipeline_id].append(stored)
        overlap = _("Sections cannot overlap, and this one overlaps %(section)s.")
        for sections in lines.values():
            furthest, *rest = sorted(sections, key=lambda section: section.kp_start_m)
            for section in rest:
                if section.kp_start_m < furthest.kp_end_m - CHAINAGE_TOLERANCE_M:
                    if id(section) in changing:
                        yield section, "kp_start_m", overlap % {"section": furthest}
                    elif id(furthest) in changing:
                        yield furthest, "kp_end_m", overlap % {"section": section}
                furthest = max(furthest, section, key=lambda each: each.kp_end_m)
