"""A Field's table of accepted stability factors, such as that of the PEMEX criterion."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from assets.models.asset import Consequence, Product
from assets.models.columns import Choice, Quantity, positive
from assets.models.field import Field, FieldRecord, StabilityMethod


class StabilityFactor(FieldRecord):
    kind_name = "stability_factors"
    key = ("field", "stability_method", "product", "consequence_class")

    field = models.ForeignKey(Field, models.CASCADE, "stability_factors", verbose_name=_("field"))
    stability_method = Choice(_("stability method"), StabilityMethod, required=True)
    product = Choice(_("product"), Product, required=True)
    consequence_class = Choice(_("consequence class"), Consequence, required=True)
    required_safety_factor = Quantity(
        _("required stability factor"),
        positive(10),
        _("The least lateral safety factor accepted for a pipeline."),
        True,
    )

    class Meta:
        verbose_name = _("stability factor")
        verbose_name_plural = _("stability factors")
        ordering = ("field_id", "stability_method", "product", "consequence_class")

    def __str__(self) -> str:
        return f"{Product(self.product).label}, {Consequence(self.consequence_class).label}"
