"""Surveys, and what they found."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models, transaction
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset, AssetKind, AssetRecord
from assets.models.columns import (
    CHAINAGE,
    COMPASS,
    Choice,
    Choices,
    Quantity,
    Range,
    Text,
    either_side,
    optional_date,
    positive,
    up_to,
)
from assets.models.finding_kinds import MEASURES, PLACES, WELD_CLASSES, FindingKind, kinds_for
from assets.models.pipeline import format_stretch
from assets.models.record import batches
from assets.models.rules import BAND_IN_ORDER, STRETCH_IN_ORDER, Below
from assets.models.storm import Storm
from assets.units.display import format_quantity

LEVEL = either_side(4000)
LOCATION_HINT = _("The name of the node, clamp or compartment; or a mooring line and its segment, as in 3.1.")
LEVEL_HINT = _("On a riser, above still water. On a Spar, above the keel.")


class SurveyType(models.TextChoices):
    ROV = "rov", _("ROV")
    DIVER = "diver", _("Diver")
    IN_LINE = "in_line", _("In-line")
    ULTRASONIC = "ultrasonic", _("Ultrasonic")
    CATHODIC = "cathodic_protection", _("Cathodic protection")
    MOORING = "mooring", _("Mooring")
    HULL = "hull", _("Hull")
    AFTER_STORM = "after_storm", _("After a storm")
    SONAR = "sonar", _("Sonar")


class Stage(models.TextChoices):
    OVERDUE = "overdue", _("Overdue")
    PLANNED = "planned", _("Planned")
    COMPLETED = "completed", _("Awaiting review")
    REVIEWED = "reviewed", _("Reviewed")


def event_date_problem(day: date | None, asset: Asset | None) -> Any:
    """Why something cannot have happened to `asset` on `day`, if it cannot."""
    if day and day > timezone.localdate():
        return _("This date is in the future.")
    if day and asset and asset.installed_on and day < asset.installed_on:
        return _("This date is before the asset was installed, on %(date)s.") % {"date": asset.installed_on}
    return None


class WallSide(models.TextChoices):
    INTERNAL = "internal", _("Internal")
    EXTERNAL = "external", _("External")
    MID_WALL = "mid_wall", _("Mid-wall")


class Stretch(models.Model):
    """A part of an asset: along a pipeline, or up a riser or hull. An end left empty is the asset's own."""

    kp_start_m = Quantity(_("from KP"), CHAINAGE, _("On a pipeline."))
    kp_end_m = Quantity(_("to KP"), CHAINAGE)
    bottom_z_m = Quantity(_("from level"), LEVEL, LEVEL_HINT)
    top_z_m = Quantity(_("to level"), LEVEL)

    class Meta:
        abstract = True

    @property
    def stretch(self) -> str:
        parts = []
        for label, low, high in ((_("KP"), "kp_start_m", "kp_end_m"), (_("level"), "bottom_z_m", "top_z_m")):
            ends = [getattr(self, low), getattr(self, high)]
            if ends != [None, None]:
                shown = ("…" if end is None else format_quantity(low, end, 7) for end in ends)
                parts.append(f"{label} {' – '.join(dict.fromkeys(shown))}")
        return ", ".join(parts)


class Inspection(AssetRecord, Stretch):
    """A survey. It is planned until it has the date on which it was done."""

    kind_name = "inspections"
    key = ("asset", "survey_type", "inspected_on", "planned_on")
    key_repeats = True
    rules = (STRETCH_IN_ORDER, BAND_IN_ORDER)

    asset = models.ForeignKey(Asset, models.PROTECT, "inspections", verbose_name=_("asset"))
    survey_type = Choice(_("survey type"), SurveyType)
    planned_on = optional_date(_("planned for"))
    assigned_to = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("assigned to"), null=True, blank=True
    )
    inspected_on = optional_date(_("inspected on"), _("The day of the survey. Entering it completes the inspection."))
    contractor = Text(_("contractor"))
    depth_tolerance_ratio = Quantity(
        _("tool's depth tolerance"), up_to(0.5), _("As a share of the wall, such as 0.1. A finding's own comes first.")
    )
    covered_kinds = Choices(
        _("looked for"),
        FindingKind.choices,
        _("Older findings of these kinds, in the stretch covered, give way to this survey's. None ticked: all remain."),
    )
    storm = models.ForeignKey(
        Storm,
        models.PROTECT,
        "inspections",
        verbose_name=_("storm"),
        null=True,
        blank=True,
        help_text=_("The storm that calls for this inspection, if one does."),
    )
    reviewed_on = models.DateField(_("reviewed on"), null=True, editable=False)
    reviewed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, editable=False)

    findings: Any

    class Meta:
        verbose_name = _("inspection")
        verbose_name_plural = _("inspections")
        ordering = (Coalesce("inspected_on", "planned_on").desc(nulls_first=True), "pk")
        permissions = (("review_inspection", "Can review inspection"),)

    def __str__(self) -> str:
        survey = SurveyType(self.survey_type).label if self.survey_type else ""
        return ", ".join(str(part) for part in (self.asset, survey, self.inspected_on or self.planned_on) if part)

    @property
    def stage(self) -> str:
        if self.inspected_on:
            return Stage.REVIEWED if self.reviewed_on else Stage.COMPLETED
        return Stage.OVERDUE if self.planned_on and self.planned_on < timezone.localdate() else Stage.PLANNED

    def derive(self) -> None:
        # A review vouches for the record as it was.
        if self.reviewed_on:
            values = {column.attname: getattr(self, column.attname) for column in self.value_columns()}
            if Inspection._base_manager.filter(pk=self.pk).values(*values).first() != values:
                self.reviewed_on = self.reviewed_by = None

    def review(self, user: Any) -> None:
        if not user.has_perm("assets.review_inspection"):
            raise PermissionDenied
        if not self.inspected_on:
            raise ValidationError(_("This inspection is only planned. Enter the date of the survey first."))
        self.reviewed_on, self.reviewed_by = timezone.localdate(), user
        with transaction.atomic():
            self._keep_imported_values([self.pk])
            # No check reads a review, so this one write leaves the verdicts fresh.
            models.Model.save(self, update_fields=["reviewed_on", "reviewed_by"])

    def problems(self) -> Iterator[tuple[str, Any]]:
        if problem := event_date_problem(self.inspected_on, self.linked("asset")):
            yield "inspected_on", problem
        if not self.inspected_on and not self.planned_on:
            yield "planned_on", _("Give the date planned, or the date of the survey.")
        if self.pk and self.findings.exists():
            if not self.inspected_on:
                yield "inspected_on", _("An inspection with findings needs the date of the survey.")
            if self.findings.exclude(asset=self.asset_id).exists():
                yield "asset", _("An inspection with findings cannot move to another asset.")


class Finding(AssetRecord):
    """What one survey measured at one place. It is evidence: a wrong one is withdrawn, never closed."""

    kind_name = "findings"
    key = ("inspection", "kind", "kp_m", "z_m", "angle_deg", "arc_m", "location")
    key_repeats = True
    rules = (
        Below(
            "defect_depth_m",
            "wall_thickness_m",
            _("The defect cannot be deeper than the wall."),
            or_equal=True,
            blame_lower=True,
        ),
    )

    inspection = models.ForeignKey(Inspection, models.PROTECT, "findings", verbose_name=_("inspection"))
    asset = models.ForeignKey(Asset, models.PROTECT, "findings", verbose_name=_("asset"), editable=False)
    kind = Choice(_("kind"), FindingKind, required=True)

    kp_m = Quantity(_("KP"), CHAINAGE, _("On a pipeline: where it starts."))
    z_m = Quantity(_("level"), LEVEL, LEVEL_HINT)
    location = Text(_("location"), LOCATION_HINT, max_length=60)
    joint_number = Text(_("joint number"), max_length=20)
    feature_type = Text(_("vendor's name for it"))
    angle_deg = Quantity(_("angle round the pipe"), COMPASS, _("Clockwise from the top, looking downstream."))
    length_m = Quantity(_("length affected"), positive(5e6), _("Onwards from its KP, or up from its level."))

    defect_depth_m = Quantity(_("defect depth"), up_to(0.5))
    defect_length_m = Quantity(_("defect length"), positive(100))
    defect_width_m = Quantity(_("defect width"), positive(20))
    wall_thickness_m = Quantity(_("wall measured"), positive(0.5), _("At a defect, the sound wall around it."))
    side = Choice(_("side of the wall"), WallSide)
    depth_tolerance_m = Quantity(_("depth tolerance"), up_to(0.5), _("Of the tool, as its vendor states it."))
    smys_pa = Quantity(_("yield strength (SMYS)"), Range(1e7, 2e9), _("It counts if it is below the section's."))
    reported_burst_pressure_pa = Quantity(_("vendor's burst pressure"), positive(2e9), _("By Modified B31G."))
    reported_erf = Quantity(_("vendor's repair factor"), up_to(1000))
    arc_m = Quantity(_("distance round the pipe"), either_side(700), _("In a grid of readings."))
    dent_depth_m = Quantity(_("dent depth"), positive(5))
    on_weld = models.BooleanField(_("dent on a weld"), null=True, blank=True)
    has_gouge = models.BooleanField(_("dent with a gouge or crack"), null=True, blank=True)
    span_length_m = Quantity(_("span length"), positive(5000))
    gap_m = Quantity(_("gap under the pipe"), up_to(100))
    burial_depth_m = Quantity(_("burial depth"), up_to(50), _("Cover over the top of the pipe; 0 if it is exposed."))
    embedment_m = Quantity(_("embedment"), up_to(5), _("Of an exposed pipe: how far its underside is below the bed."))
    lateral_displacement_m = Quantity(_("lateral displacement"), up_to(1e5))
    vertical_displacement_m = Quantity(_("vertical displacement"), up_to(1000))
    scour_depth_m = Quantity(_("scour depth"), up_to(100))
    loss_ratio = Quantity(_("share lost"), up_to(1), _("From 0 to 1."))
    potential_v = Quantity(_("potential"), Range(-3, 3), _("Against silver/silver chloride; normally negative."))
    thickness_m = Quantity(_("growth thickness"), positive(1))
    scf = Quantity(_("stress concentration factor"), Range(1, 20), _("On a riser: of the pit or the weld, as found."))
    weld_class = Choice(_("weld class"), [(name, name) for name in WELD_CLASSES], _("For DNV-RP-C203."))
    stiffness_n_m = Quantity(
        _("stiffness measured"), positive(1e13), _("Of a loose clamp. If empty, it holds nothing.")
    )
    mass_kg = Quantity(_("mass added"), either_side(1e9), _("Negative if it was removed."))
    x_m = Quantity(_("x offset"), either_side(200))
    y_m = Quantity(_("y offset"), either_side(200))
    corrosion_loss_m = Quantity(_("diameter lost"), up_to(0.5), _("Nominal less the least diameter measured."))
    air_gap_m = Quantity(_("air gap"), up_to(100), _("From still water to the deck's underside."))
    draft_m = Quantity(_("draft"), positive(1000))
    pretension_n = Quantity(_("line tension"), positive(1e9), _("At the fairlead, in calm water."))

    withdrawn_reason = Text(_("withdrawn because"), _("A finding with a reason here no longer counts, at any date."))

    class Meta:
        verbose_name = _("finding")
        verbose_name_plural = _("findings")
        ordering = ("-pk",)
        indexes = (models.Index(fields=("asset", "kind")),)

    def __str__(self) -> str:
        return ", ".join(filter(None, (str(FindingKind(self.kind).label), self.place)))

    @property
    def inspected_on(self) -> date:
        return self.inspection.inspected_on

    @property
    def extent_m(self) -> float:
        return self.length_m or self.span_length_m or self.defect_length_m or 0.0

    @property
    def ends_m(self) -> tuple[float, float] | None:
        """Its levels if it has one, or else its chainages."""
        start_m = self.kp_m if self.z_m is None else self.z_m
        return None if start_m is None else (start_m, start_m + self.extent_m)

    @property
    def place(self) -> str:
        parts = [self.location]
        if self.kp_m is not None and (self.length_m or self.span_length_m):
            parts.append(format_stretch(self.kp_m, self.kp_m + self.extent_m))
        elif self.kp_m is not None:
            parts.append(f"{_('KP')} {format_quantity('kp_m', self.kp_m, 7)}")
        if self.z_m is not None:
            parts.append(f"{_('level')} {format_quantity('z_m', self.z_m)}")
        return ", ".join(filter(None, parts))

    def derive(self) -> None:
        self.asset_id = self.inspection.asset_id

    @classmethod
    def raise_revisions(cls, keys: Sequence[Any]) -> None:
        super().raise_revisions(keys)
        # Whatever makes the verdicts stale also undoes the inspection's review.
        reviewed = Inspection._base_manager.exclude(reviewed_on=None)
        for batch in batches(keys if reviewed.exists() else ()):
            reviewed.filter(findings__in=batch).update(reviewed_on=None, reviewed_by=None)

    def problems(self) -> Iterator[tuple[str, Any]]:
        inspection = self.linked("inspection")
        if inspection is None or inspection.linked("asset") is None or self.kind not in MEASURES:
            return
        asset = inspection.asset.specific
        if not inspection.inspected_on:
            yield "inspection", _("This inspection is only planned. Enter the date of the survey first.")
        if self.kind not in kinds_for(asset.kind):
            yield "kind", _("This kind of finding does not occur on this kind of asset.")
        for name in _foreign_measures(self.kind, asset.kind):
            if getattr(self, name) is not None:
                yield name, _("This value does not belong to this kind of finding on this kind of asset.")
        pipe = asset if asset.kind == AssetKind.RISER else None
        if asset.kind == AssetKind.PIPELINE and self.kp_m is not None:
            if problem := asset.chainage_problem(self.kp_m):
                yield "kp_m", problem
            elif (reach_m := self.length_m or self.span_length_m) and (
                problem := asset.chainage_problem(self.kp_m + reach_m)
            ):
                yield "length_m" if self.length_m else "span_length_m", problem
            pipe = asset.section_at(self.kp_m)
        if pipe and self.wall_thickness_m is None and (self.defect_depth_m or 0) > (pipe.wall_thickness_m or 1):
            yield "defect_depth_m", _("The defect cannot be deeper than the wall.")
        if pipe and pipe.outer_diameter_m and (self.wall_thickness_m or 0) >= pipe.outer_diameter_m / 2:
            yield "wall_thickness_m", _("The wall must be thinner than the pipe's radius.")


@cache
def _foreign_measures(kind: str, asset_kind: str) -> list[str]:
    own = (*MEASURES[kind], *PLACES[asset_kind])
    return [each.name for each in Finding.value_columns() if isinstance(each, Quantity) and each.name not in own]
