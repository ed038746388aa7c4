"""The form of any record."""

from typing import Any

from django import forms

from assets.units.display import current_system, using_units
from assets.units.measures import SYSTEMS

UNITS_BOX = "_units"


class MeasuredForm(forms.BaseForm):
    """Reads bare numbers in the units that the page showed, even if the user has chosen others since."""

    def full_clean(self) -> None:
        shown_in = self.data.get(UNITS_BOX)
        with using_units(shown_in if shown_in in SYSTEMS else current_system()):
            super().full_clean()


class RecordForm(MeasuredForm, forms.ModelForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if assumed := self.fields.get("assumed"):
            options = self.instance._meta.get_field("assumed").options_for(type(self.instance))
            assumed.choices = list(options.items())  # type: ignore[attr-defined]

    def _update_errors(self, errors: Any) -> None:
        # A rule may blame a column that this form does not show. Its message then goes at the top.
        for column in [name for name in getattr(errors, "error_dict", ()) if name not in (*self.fields, "__all__")]:
            errors.error_dict.setdefault("__all__", []).extend(errors.error_dict.pop(column))
        super()._update_errors(errors)  # type: ignore[misc]


class DateBox(forms.DateInput):
    """The browser's own date picker, which sends ISO dates: 03/04 is never left to guess."""

    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")
