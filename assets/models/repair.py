"""Work that changed an asset's condition."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset, AssetRecord
from assets.models.columns import Choice, Quantity, Text, positive, up_to
from assets.models.finding_kinds import MEASURES
from assets.models.inspection import LOCATION_HINT, Finding, Stretch, event_date_problem
from assets.models.pipeline import CHAINAGE_TOLERANCE_M
from assets.models.rules import BAND_IN_ORDER, STRETCH_IN_ORDER


class RepairKind(models.TextChoices):
    SLEEVE = "sleeve", _("Sleeve")
    REPLACEMENT = "replacement", _("Replacement")
    MATTRESS = "mattress", _("Mattresses")
    BURIAL = "burial", _("Burial")
    SUPPORT = "support", _("Support")
    CLEANING = "cleaning", _("Cleaning")
    CLAMP = "clamp", _("Clamp refitted")
    ANODES = "anodes", _("Anodes renewed")
    COATING = "coating", _("Coating renewed")
    DEWATERING = "dewatering", _("Compartment sealed and emptied")


# New steel does not change the seabed under it or the load on it.
_SURROUNDINGS = ("free_span", "burial", "scour", "debris", "weight_change", "air_gap", "draft")

# The kinds of finding that each repair puts right. Mattresses add weight, and remove nothing.
REMOVES: dict[str, tuple[str, ...]] = {
    "sleeve": ("metal_loss", "wall_reading", "dent", "crack", "leak"),
    "replacement": tuple(kind for kind in MEASURES if kind not in _SURROUNDINGS),
    "mattress": (),
    "burial": ("burial", "free_span", "scour"),
    "support": ("free_span",),
    "cleaning": ("marine_growth", "debris"),
    "clamp": ("loose_clamp", "lost_clamp"),
    "anodes": ("anode_loss", "cathodic_potential"),
    "coating": ("coating_loss",),
    "dewatering": ("flooded_compartment",),
}


class Repair(AssetRecord, Stretch):
    kind_name = "repairs"
    key = ("asset", "repaired_on", "kind", "kp_start_m", "bottom_z_m", "location")
    key_repeats = True
    rules = (STRETCH_IN_ORDER, BAND_IN_ORDER)

    asset = models.ForeignKey(Asset, models.PROTECT, "repairs", verbose_name=_("asset"))
    kind = Choice(_("kind"), RepairKind, required=True)
    repaired_on = models.DateField(_("repaired on"))
    location = Text(_("location"), LOCATION_HINT, max_length=60)
    finding = models.ForeignKey(
        Finding,
        models.PROTECT,
        "repairs",
        verbose_name=_("finding"),
        null=True,
        blank=True,
        help_text=_(
            "The finding that it puts right: all of it, or what lies in the stretch. Earlier ones there go too."
        ),
    )
    mattress_count = models.PositiveIntegerField(_("number of mattresses"), null=True, blank=True)
    mattress_weight_n = Quantity(_("submerged weight of one mattress"), positive(1e7))
    burial_depth_m = Quantity(_("burial depth"), up_to(50), _("Cover over the top of the pipe; 0 if it is exposed."))
    embedment_m = Quantity(_("embedment"), up_to(5), _("Of an exposed pipe: how far its underside is below the bed."))
    contractor = Text(_("contractor"))
    cost_usd = Quantity(_("cost"), up_to(1e12))

    class Meta:
        verbose_name = _("repair")
        verbose_name_plural = _("repairs")
        ordering = ("-repaired_on", "pk")

    def __str__(self) -> str:
        return ", ".join(filter(None, (str(RepairKind(self.kind).label), self.stretch, str(self.repaired_on))))

    def stretch_along(self, finding: Finding) -> tuple[float, float] | None:
        """Its ends on the finding's own axis, if it gives them."""
        low, high = (self.kp_start_m, self.kp_end_m) if finding.z_m is None else (self.bottom_z_m, self.top_z_m)
        return None if finding.ends_m is None or low is None or high is None else (low, high)

    def problems(self) -> Iterator[tuple[str, Any]]:
        asset, finding = self.linked("asset"), self.linked("finding")
        if problem := event_date_problem(self.repaired_on, asset):
            yield "repaired_on", problem
        # An open end would let a sleeve repair the rest of the line.
        for ends in (("kp_start_m", "kp_end_m"), ("bottom_z_m", "top_z_m")):
            if len(empty := [end for end in ends if getattr(self, end) is None]) == 1:
                yield empty[0], _("Give both ends of the stretch repaired.")
        line = asset.specific if asset and asset.kind == "pipeline" else None
        if line and self.kp_end_m is not None and (problem := line.chainage_problem(self.kp_end_m)):
            yield "kp_end_m", problem
        if not (self.stretch or self.location or finding):
            yield "kp_start_m", _("Say where the repair is: a stretch, a location or a finding.")
        if self.kind in ("mattress", "burial") and self.kp_start_m is None and line:
            yield "kp_start_m", _("Give both ends of the stretch repaired.")
        if self.kind == "mattress":
            for column in ("mattress_count", "mattress_weight_n"):
                if not getattr(self, column):
                    yield column, _("Mattresses need their number and their weight.")
        if self.kind == "burial" and self.burial_depth_m is None and self.embedment_m is None:
            yield "burial_depth_m", _("Give the cover or the embedment that the burial reached.")
        if finding and asset:
            yield from self._finding_problems(finding)

    def _finding_problems(self, finding: Finding) -> Iterator[tuple[str, Any]]:
        own, ends = self.stretch_along(finding), finding.ends_m
        if finding.asset_id != self.asset_id:
            yield "finding", _("This finding belongs to another asset.")
        elif self.repaired_on and self.repaired_on < finding.inspected_on:
            yield "repaired_on", _("The repair cannot precede the finding that it puts right.")
        elif self.kind in REMOVES and finding.kind not in REMOVES[self.kind]:
            yield "finding", _("This kind of repair does not remove this kind of finding.")
        elif own and ends and max(own[0], ends[0]) - min(own[1], ends[1]) > CHAINAGE_TOLERANCE_M:
            yield "finding", _("This finding lies outside the stretch repaired.")
