"""How often an asset is to be surveyed."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Asset, TrackingRecord
from assets.models.columns import Choice, Quantity, optional_date, positive
from assets.models.inspection import SurveyType


class Programme(TrackingRecord):
    kind_name = "programmes"
    key = ("asset", "survey_type")

    asset = models.ForeignKey(Asset, models.CASCADE, "programmes", verbose_name=_("asset"))
    survey_type = Choice(_("survey type"), SurveyType, required=True)
    interval_years = Quantity(
        _("interval"),
        positive(50),
        _("Between surveys of the whole asset. After a storm: the time allowed from recorded storm damage."),
        required=True,
    )
    first_due_on = optional_date(
        _("first due on"), _("Until there is a survey of this type. If empty, one interval after installation.")
    )

    class Meta:
        verbose_name = _("programme")
        verbose_name_plural = _("programmes")
        ordering = ("asset_id", "survey_type")

    def __str__(self) -> str:
        return str(SurveyType(self.survey_type).label)
