"""Which damage records to count, and what is known of each once its asset has filled the gaps."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import F, Q
from django.db.models.functions import Coalesce

from analyses.checking import DAYS_IN_YEAR
from analyses.failures.classes import nominal_inches, size_class
from assets.models import Asset, DamageRecord, Field, Section, Storm
from assets.models.damage import Cause, DatePrecision, known_date


@dataclass(frozen=True, slots=True)
class Failure:
    """One damage record, standing for `count` failures. Unknown is None."""

    record_id: int
    line: str
    when: str
    count: int
    pipeline_id: int | None
    year: int | None
    month: int | None
    storm: Storm | None
    cause: str | None
    damage: list[str]
    part: str | None
    product: str | None
    offshore: bool | None
    diameter_in: float | None
    age_years: float | None
    water_depth_m: float | None
    bearing_deg: float | None
    burial_after_ratio: float | None
    spill: bool | None
    spill_volume_m3: float | None
    latitude_deg: float | None
    longitude_deg: float | None
    lateral_displacement_m: float | None
    affected_length_m: float | None
    cost_usd: float | None


@dataclass(frozen=True)
class Selection:
    """The filters. One that is set leaves out the records where its value is unknown."""

    field: Field | None = None
    asset: Asset | None = None
    storm: Storm | None = None
    cause: str = ""
    part: str = ""
    product: str = ""
    size_class: str = ""
    offshore: bool | None = None
    from_year: int | None = None
    to_year: int | None = None

    def takes(self, failure: Failure) -> bool:
        return self.takes_event(failure) and self.takes_line(failure.product, size_class(failure.diameter_in))

    def takes_line(self, product: str | None, size: str | None) -> bool:
        return self.product in ("", product) and self.size_class in ("", size)

    def takes_event(self, failure: Failure) -> bool:
        """The filters on what happened, as against those on which lines it happened to."""
        return (
            self.storm in (None, failure.storm)
            and self.cause in ("", failure.cause or Cause.UNKNOWN)
            and self.part in ("", failure.part)
            and self.offshore in (None, failure.offshore)
            and self.covers(failure.year, failure.year)
        )

    def covers(self, first_year: int | None, last_year: int | None) -> bool:
        starts = self.from_year is None or (first_year is not None and first_year >= self.from_year)
        return starts and (self.to_year is None or (last_year is not None and last_year <= self.to_year))


def read_failures(user: Any, selection: Selection) -> list[Failure]:
    """Every record of the chosen field or asset. Example assets count only when asked for by name."""
    records = DamageRecord.objects.visible_to(user).order_by()
    if selection.asset:
        records = records.filter(Q(asset=selection.asset.pk) | Q(asset__riser__of_pipeline=selection.asset.pk))
    else:
        records = records.exclude(asset__is_example=True)
    if selection.field:
        records = records.filter(DamageRecord.in_fields([selection.field.pk]))

    sections: dict[int, list[Any]] = defaultdict(list)
    for section in Section.objects.filter(pipeline__in=records.values("asset")).values(
        "pipeline", "kp_start_m", "kp_end_m", "outer_diameter_m", "water_depth_m", "bearing_deg"
    ):
        sections[section["pipeline"]].append(section)
    rows = list(
        records.order_by(F("occurred_on").desc(nulls_last=True), "pk").values(
            *("pk", "asset__code", "asset__name", "asset__is_example"),
            *(column.name for column in DamageRecord.value_columns()),
            line_id=Coalesce("asset__pipeline__pk", "asset__riser__of_pipeline"),
            asset_product=Coalesce("asset__pipeline__product", "asset__riser__product"),
            in_service_on=Coalesce("hydrotested_on", "asset__installed_on"),
            riser_diameter_m=F("asset__riser__outer_diameter_m"),
            platform_depth_m=Coalesce("asset__platform__water_depth_m", "asset__riser__on_platform__water_depth_m"),
        )
    )
    storms = {storm.pk: storm for storm in Storm.objects.filter(pk__in=records.values("storm"))}
    return [_failure(row, sections.get(row["asset"], []), storms.get(row["storm"])) for row in rows]


def _failure(row: dict[str, Any], sections: list[dict[str, Any]], storm: Storm | None) -> Failure:
    if row["kp_m"] is not None:
        sections = [each for each in sections if each["kp_start_m"] <= row["kp_m"] <= each["kp_end_m"]]

    def of_sections(column: str) -> float | None:
        values = {section[column] for section in sections}
        return values.pop() if len(values) == 1 else None

    day: date | None = row["occurred_on"]
    since: date | None = row["in_service_on"]
    outer_diameter_m = row["riser_diameter_m"] or of_sections("outer_diameter_m")
    return Failure(
        record_id=row["pk"],
        line=_line_name(row),
        when=known_date(day, row["date_precision"]),
        count=row["line_count"] or 1,
        pipeline_id=row["line_id"],
        year=day.year if day else None,
        month=day.month if day and row["date_precision"] != DatePrecision.YEAR else None,
        storm=storm,
        cause=None if row["cause"] in ("", Cause.UNKNOWN) else row["cause"],
        damage=row["damage"],
        part=row["part"] or None,
        product=row["product"] or row["asset_product"] or None,
        offshore=row["offshore"],
        diameter_in=nominal_inches(row["nominal_diameter_m"] or outer_diameter_m),
        age_years=(day - since).days / DAYS_IN_YEAR if day and since and since <= day else None,
        water_depth_m=_first_known((row["water_depth_m"], row["platform_depth_m"], of_sections("water_depth_m"))),
        bearing_deg=_first_known((row["bearing_deg"], of_sections("bearing_deg"))),
        burial_after_ratio=row["burial_after_ratio"],
        spill=row["spill"],
        spill_volume_m3=row["spill_volume_m3"],
        latitude_deg=row["latitude_deg"],
        longitude_deg=row["longitude_deg"],
        lateral_displacement_m=row["lateral_displacement_m"],
        affected_length_m=row["affected_length_m"],
        cost_usd=row["cost_usd"],
    )


def _line_name(row: dict[str, Any]) -> str:
    if row["asset"]:
        title = Asset(name=row["asset__name"], is_example=row["asset__is_example"]).title
        return f"{row['asset__code']} {title}".strip()
    return row["line"] or f"{row['region']} {row['block']}".strip()


def _first_known(values: Iterable[float | None]) -> float | None:
    return next((value for value in values if value is not None), None)
