"""A station's return-period waves and scatter: the forms and blocks that the page and the command share."""

from typing import Any

from django import forms
from django.db.models import Max, Min
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analyses import metocean
from analyses.methods import Refusal
from analyses.methods.method import Result
from analyses.methods.storms.extreme_waves import FITS, fits_chart
from analyses.metocean import RETURN_PERIODS_YEARS, Station
from assets.models import DesignStorm, Field, Platform, ScatterCell, Section, WaveObservation
from assets.units.display import format_quantity
from integrity.documents import blocks as b
from integrity.pages.frame import PageForm
from integrity.reports.words import worded

HEIGHT = "significant_wave_height_m"


def _box(model: Any, column: str, **options: Any) -> Any:
    """With the label, unit and range of a record's column."""
    field = model._meta.get_field(column)
    return field.formfield(validators=[lambda value: field.span.validate(column, value)], **options)


class StationForm(PageForm):
    station = forms.ChoiceField(
        label=_("Station"), error_messages={"invalid_choice": _("No waves are on record for “%(value)s”.")}
    )
    threshold = _box(ScatterCell, HEIGHT, label=_("Threshold wave height"), required=False, help_text="")

    def __init__(self, data: Any) -> None:
        names = list(WaveObservation.objects.order_by("station").values_list("station", flat=True).distinct())
        super().__init__({"station": "".join(names[:1]), **data})
        self.names = names
        self.fields["station"].choices = [(name, name) for name in names]  # type: ignore[attr-defined]

    def clean_station(self) -> Station:
        if station := Station.load(self.cleaned_data["station"]):
            return station
        raise forms.ValidationError(_("This station has no wave heights."))

    @property
    def chosen(self) -> tuple[Station, float]:
        station, threshold_m = self.cleaned_data["station"], self.cleaned_data["threshold"]
        return station, station.usual_threshold_m if threshold_m is None else threshold_m


class ScatterForm(PageForm):
    field: Any = forms.ModelChoiceField(None, label=_("Field"), to_field_name="name")

    def __init__(self, user: Any, station: Station, threshold_m: float, data: Any) -> None:
        super().__init__(data)
        self.station, self.threshold_m = station, threshold_m
        box: Any = self.fields["field"]
        box.queryset = Field.objects.visible_to(user)
        box.error_messages["invalid_choice"] = _("There is no field with the name “%(value)s”.")

    def adopt(self) -> str:
        """Raises `ValidationError`."""
        if not self.station.scatter:
            raise forms.ValidationError(_("This station has no wave periods, so it has no scatter table."))
        count = metocean.adopt_scatter(self.station, self.cleaned_data["field"])
        return gettext("The field has a new scatter table, of %(count)s cells.") % {"count": count}


class StormForm(ScatterForm):
    fit = forms.ChoiceField(label=_("Distribution"), choices=lambda: [(name, _(label)) for name, label in FITS.items()])
    return_period_years = _box(DesignStorm, "return_period_years", required=True, initial=100.0)
    least_depth_m = _box(
        DesignStorm,
        "water_depth_m",
        label=_("Least depth"),
        required=False,
        help_text=_("If empty, that of the field's assets."),
    )
    greatest_depth_m = _box(
        DesignStorm,
        "water_depth_m",
        label=_("Greatest depth"),
        required=False,
        help_text=_("If empty, that of the field's assets."),
    )
    peak_period_s = _box(DesignStorm, "peak_period_s", help_text=_("If empty, as steep as the station's storm peaks."))
    current_speed_m_s = _box(DesignStorm, "current_speed_m_s")
    wind_speed_m_s = _box(DesignStorm, "wind_speed_m_s")

    def adopt(self) -> str:
        chosen, station = self.cleaned_data, self.station
        years = chosen["return_period_years"]
        fit = station.fits(self.threshold_m, [years])[chosen["fit"]]
        if isinstance(fit, Refusal):
            raise forms.ValidationError(worded(fit.note))
        (level,) = fit.outputs["return_levels"]
        if level[HEIGHT] is None or not 0 < level[HEIGHT] <= 30:
            raise forms.ValidationError(_("This fit gives no usable height for that return period."))
        period_s = chosen["peak_period_s"] or station.period_for(level[HEIGHT], self.threshold_m)
        name = f"{years:g} a, {station.name}"
        metocean.adopt_storm(
            chosen["field"],
            name,
            round(level[HEIGHT], 2),
            self._depths_m(),
            peak_period_s=period_s,
            source=f"{station.source}; {chosen['fit']}"
            + (f", u = {self.threshold_m:g} m" * (chosen["fit"] != "gumbel")),
            assumed=[HEIGHT] * level["extrapolated"] + ["peak_period_s"] * (not chosen["peak_period_s"]),
            **{key: chosen[key] for key in ("return_period_years", "current_speed_m_s", "wind_speed_m_s")},
        )
        words = gettext("The field has the design storm “%(name)s”, of %(height)s. Add what the buoy cannot tell.")
        return words % {"name": name, "height": format_quantity(HEIGHT, level[HEIGHT], 3)}

    def _depths_m(self) -> tuple[float, float]:
        chosen, ends = self.cleaned_data, {"low": Min("water_depth_m"), "high": Max("water_depth_m")}
        records = (
            Section.objects.filter(pipeline__field=chosen["field"]),
            Platform.objects.filter(field=chosen["field"]),
        )
        known = [
            depth for rows in records for depth in rows.filter(water_depth_m__gt=0).aggregate(**ends).values() if depth
        ]
        least = chosen["least_depth_m"] or min(known, default=None)
        greatest = chosen["greatest_depth_m"] or max(known, default=None)
        if least is None or greatest is None or least > greatest:
            raise forms.ValidationError(_("Give the least and the greatest depth at which the storm holds."))
        return least, greatest


def station_blocks(station: Station, threshold_m: float) -> list[b.Block]:
    fits = station.fits(threshold_m, RETURN_PERIODS_YEARS)
    made = [fit for fit in fits.values() if isinstance(fit, Result)]
    facts = [
        (gettext("Observations"), len(station.time_s)),
        (gettext("Period"), "{:%Y-%m-%d} – {:%Y-%m-%d}".format(*station.span)),
        (gettext("Length of the record"), b.Amount("record_years", station.record_years, 3)),
        (gettext("Highest sea"), b.Amount(HEIGHT, float(station.height_m.max()), 3)),
        (gettext("Threshold wave height"), b.Amount(HEIGHT, threshold_m)),
    ]
    columns = [
        b.Column(gettext("Return period"), "period_years"),
        *(b.Column(gettext(FITS[name]), HEIGHT) for name in fits),
    ]
    rows = [[years, *(_level_cell(fit, at) for fit in fits.values())] for at, years in enumerate(RETURN_PERIODS_YEARS)]
    return [
        b.Facts(facts),
        b.Table(gettext("Significant wave height by return period"), columns, rows),
        b.Bullets("", [f"{gettext(FITS[name])}: {_remarks(fit)}" for name, fit in fits.items()]),
        b.Text(
            gettext(
                "Where the fits disagree, the record is too short to tell. It may also have missed its worst storm."
            ),
            "warning",
        ),
        b.Figures([fits_chart(made)] if made else []),
        _scatter_table(station),
        *[b.Text(gettext("Peak periods that were not measured are 1.3 times the zero-crossing period."), "quiet")]
        * station.periods_derived,
    ]


def _level_cell(fit: Result | Refusal, at: int) -> b.Cell:
    height_m = None if isinstance(fit, Refusal) else fit.outputs["return_levels"][at][HEIGHT]
    return height_m and round(height_m, 1)


def _remarks(fit: Result | Refusal) -> str:
    if isinstance(fit, Refusal):
        return worded(fit.note)
    said = list(map(worded, fit.notes)) or [
        gettext("It rests on %(count)s peaks.") % {"count": fit.outputs["peak_count"]}
    ]
    if beyond := [level["return_period_years"] for level in fit.outputs["return_levels"] if level["extrapolated"]]:
        said.append(
            gettext("Extrapolated from %(period)s on.") % {"period": format_quantity("period_years", beyond[0])}
        )
    return " ".join(said)


def _scatter_table(station: Station) -> b.Table:
    shares = {(cell[HEIGHT], cell["peak_period_s"]): cell["probability"] for cell in station.scatter}
    heights, periods = (sorted({key[axis] for key in shares}) for axis in (0, 1))
    columns = [
        b.Column(gettext("Significant wave"), HEIGHT),
        *(b.Column(format_quantity("period_s", each)) for each in periods),
    ]
    rows = [
        [height, *(float(f"{100 * shares[height, each]:.2g}") if (height, each) in shares else "" for each in periods)]
        for height in heights
    ]
    title, empty = (
        gettext("Wave scatter: per cent of the time, by peak period"),
        gettext("This station has no wave periods, so it has no scatter table."),
    )
    return b.Table(title, columns, rows, empty)
