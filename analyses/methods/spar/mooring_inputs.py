"""How a moored Spar and its storm are described."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from analyses.methods.notices import Notice, Refusal, _
from analyses.methods.schema import CONFLICT, NOT_BELOW, REQUIRED, Flag, NonNegative, Number, Positive, Schema
from analyses.methods.spar.hull_inputs import WeighedHullInputs, check_draft
from analyses.methods.spar.line import Index, LimitRatio, Segment, Segments, check_line
from analyses.methods.spar.weather_inputs import SeaInputs

Direction = Annotated[float, Field(strict=True, ge=-720, le=720)]

ANCHOR_INSIDE = Notice("spar_anchor_inside", _("Expected an anchor no nearer than the fairlead, {fairlead_radius_m}."))


class LineInputs(Schema):
    """What one line gives. Whatever it lacks comes from `line_defaults`."""

    name: str = Field("", max_length=60, title=_("Name"))
    azimuth_deg: Direction | None = Field(None, title=_("Azimuth"))
    fairlead_radius_m: NonNegative | None = Field(None, le=1000, title=_("Fairlead radius"))
    fairlead_z_m: NonNegative | None = Field(None, title=_("Fairlead height above the keel"))
    anchor_radius_m: NonNegative | None = Field(None, le=1e5, title=_("Anchor radius"))
    segments: Segments | None = Field(None, title=_("Segments, from the anchor up"))
    pretension_n: Positive | None = Field(None, title=_("Pretension"))
    adjusted_segment: Index | None = Field(None, title=_("Adjusted segment"))

    def unused(self) -> set[str]:
        return {"name"}


@dataclass(frozen=True)
class Line:
    name: str
    azimuth_deg: float
    fairlead_radius_m: float
    fairlead_z_m: float
    anchor_radius_m: float
    segments: list[Segment]
    pretension_n: float | None
    adjusted_segment: int | None


class ExternalLoad(Schema):
    force_n: Number = Field(title=_("Horizontal force"))
    z_m: Number = Field(title=_("Height above the keel"))


class MooredInputs(WeighedHullInputs):
    water_depth_m: Positive = Field(le=12_000, title=_("Water depth"))
    lines: list[LineInputs] = Field(min_length=1, max_length=48, title=_("Mooring lines"))
    line_defaults: LineInputs = Field(default_factory=lambda: LineInputs.read({}), title=_("Common to the lines"))

    def check(self) -> None:
        super().check()
        for index in range(len(self.lines)):
            with self.blaming_line(index):
                line = self.line(index)
                self.check_level("fairlead_z_m", line.fairlead_z_m)
                if line.anchor_radius_m < line.fairlead_radius_m:
                    raise Refusal("anchor_radius_m", ANCHOR_INSIDE(fairlead_radius_m=line.fairlead_radius_m))
                check_line(line.segments, line.adjusted_segment, self.water_density_kg_m3)

    def line(self, index: int) -> Line:
        own = dict(self.lines[index])
        values = {key: getattr(self.line_defaults, key) if value is None else value for key, value in own.items()}
        for key, value in values.items():
            if value is None and key not in ("pretension_n", "adjusted_segment"):
                raise Refusal(key, REQUIRED())
        return Line(**values | {"name": own["name"] or str(index + 1)})

    @contextmanager
    def blaming_line(self, index: int) -> Iterator[None]:
        """Names a line's refused input where it was given."""
        try:
            yield
        except Refusal as refusal:
            key = refusal.field.split(".")[0]
            shared = getattr(self.lines[index], key) is None and getattr(self.line_defaults, key) is not None
            owner = "line_defaults" if shared else f"lines.{index}"
            raise Refusal(f"{owner}.{refusal.field}", refusal.note) from None


class SparMooring(SeaInputs, MooredInputs):
    draft_m: Positive = Field(title=_("Draft"))
    broken_lines: list[Index] = Field([], max_length=48, title=_("Lines lost, counted from 0"))
    heading_deg: Direction = Field(0.0, title=_("Heading of the loads"))
    headings_deg: list[Direction] = Field([], max_length=120, title=_("Headings to try"))
    lose_each_line: Flag = Field(False, title=_("Lose each line in turn"))
    external_loads: list[ExternalLoad] = Field([], max_length=200, title=_("External loads"))
    storm_duration_s: Positive = Field(10800.0, title=_("Storm duration"))
    offset_limit_ratio: Positive = Field(0.1, title=_("Allowable offset over water depth"))
    allowable_heave_m: Positive = Field(2.0, title=_("Allowable heave"))
    allowable_tilt_deg: Positive = Field(10.0, title=_("Allowable tilt"))
    tension_limit_ratio: LimitRatio | None = Field(None, title=_("Allowable share of the breaking load"))

    def check(self) -> None:
        super().check()
        check_draft(self, self.draft_m, self.water_depth_m)
        if self.headings_deg and self.heading_deg:
            raise Refusal("headings_deg", CONFLICT(other="heading_deg"))
        for place, index in enumerate(self.broken_lines):
            if index >= len(self.lines):
                raise Refusal(f"broken_lines.{place}", NOT_BELOW(limit=len(self.lines)))

    def unused(self) -> set[str]:
        return super().unused() | {"heading_deg" if self.headings_deg else "headings_deg"}

    @property
    def limit_ratio(self) -> float:
        return self.tension_limit_ratio or (0.7 if self.broken_lines or self.lose_each_line else 0.5)

    def trials(self) -> list[tuple[float, list[int]]]:
        """Each heading, with each set of lost lines."""
        broken = sorted(set(self.broken_lines))
        further = [[*broken, index] for index in range(len(self.lines)) if index not in broken]
        states = further if self.lose_each_line and further else [broken]
        return [(heading, lost) for lost in states for heading in self.headings_deg or [self.heading_deg]]
