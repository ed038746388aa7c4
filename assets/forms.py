"""The form of any record."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from assets.units.display import current_system, using_units
from assets.units.measures import SYSTEMS

UNITS_BOX, EDITION_BOX = "_units", "_edition"


class MeasuredForm(forms.BaseForm):
    """Reads bare numbers in the units that the page showed, even if the user has chosen others since."""

    def full_clean(self) -> None:
        shown_in = self.data.get(UNITS_BOX)
        with using_units(shown_in if shown_in in SYSTEMS else current_system()):
            super().full_clean()


class RecordForm(MeasuredForm, forms.ModelForm):
    # An earlier version of the record, from its history, to start from.
    version: Any = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.version:
            for name in self.initial:
                self.initial[name] = getattr(self.version, self.instance._meta.get_field(name).attname)
        if assumed := self.fields.get("assumed"):
            options = self.instance._meta.get_field("assumed").options_for(type(self.instance))
            assumed.choices = list(options.items())  # type: ignore[attr-defined]

    def clean(self) -> Any:
        if EDITION_BOX in self.data and self.instance.pk and self.data[EDITION_BOX] != self.instance.edition:
            last = self.instance.history.first()
            message = _(
                "This record was changed while you had it open (by: %(user)s), so nothing was saved. "
                "Its History shows what changed. Open it again and repeat your change."
            )
            raise forms.ValidationError(message % {"user": (last and last.history_user) or "–"})
        return super().clean()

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
