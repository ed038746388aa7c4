"""Form boxes that show and read the user's units."""

from collections.abc import Sequence
from typing import Any

from django import forms

from assets.units.display import current_system, decimal_mark, editable_quantity, unit_label
from assets.units.measures import measure_of
from assets.units.pairs import format_pairs, parse_pairs
from assets.units.parsing import parse_quantity


def read_typed(text: str, key: str) -> float:
    return parse_quantity(text, key, unit=measure_of(key).symbol(current_system()), decimal_mark=decimal_mark())


class MeasuredField(forms.Field):
    """Shows a rounded value with its unit, and gives back the stored one if that text returns untouched."""

    widget = forms.TextInput

    def show(self, value: Any) -> str:
        raise NotImplementedError

    def read(self, text: str) -> Any:
        raise NotImplementedError

    def prepare_value(self, value: Any) -> Any:
        return value if value is None or isinstance(value, str) else self.show(value)

    def to_python(self, value: Any) -> Any:
        text = str(value or "").strip()
        return self.read(text) if text else None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return not self.disabled and (self.prepare_value(initial) or "") != (data or "").strip()

    def _clean_bound_field(self, bound: forms.BoundField) -> Any:
        if bound.initial is not None and not self.has_changed(bound.initial, bound.data):
            return bound.initial
        return self.clean(bound.data)


class QuantityField(MeasuredField):
    def __init__(self, *, key: str, **options: Any) -> None:
        super().__init__(**options)
        self.key = key

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        # An empty box says which unit a bare number is taken in.
        self.widget.attrs["placeholder"] = unit_label(self.key)
        return super().get_bound_field(form, field_name)

    def show(self, value: float) -> str:
        return editable_quantity(self.key, value)

    def read(self, text: str) -> float:
        return read_typed(text, self.key)


class PairsField(MeasuredField):
    def __init__(self, *, keys: Sequence[str], **options: Any) -> None:
        super().__init__(**options)
        self.keys = keys

    def get_bound_field(self, form: forms.BaseForm, field_name: str) -> forms.BoundField:
        self.widget.attrs["placeholder"] = " @ ".join(unit_label(key) for key in self.keys)
        return super().get_bound_field(form, field_name)

    def show(self, value: Any) -> str:
        return format_pairs(value, self.keys, editable_quantity)

    def read(self, text: str) -> Any:
        return parse_pairs(text, self.keys, read_typed)
