"""What the search box of a form offers. It takes the place of the admin's own route."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.views.autocomplete import AutocompleteJsonView
from django.urls import path

from assets.models import Finding
from integrity.pages.frame import page


def picker_label(record: Any) -> str:
    """Many lines have a crack at KP 500, and each survey finds it again."""
    return f"{record.asset}: {record}, {record.inspected_on}" if isinstance(record, Finding) else str(record)


class Picker(AutocompleteJsonView):
    def get_queryset(self) -> Any:
        records = super().get_queryset()
        return records.select_related("asset", "inspection") if records.model is Finding else records

    def serialize_result(self, obj: Any, to_field_name: str) -> dict[str, str]:
        return {"id": str(getattr(obj, to_field_name)), "text": picker_label(obj)}


urlpatterns = [path("autocomplete/", page()(Picker.as_view(admin_site=admin.site)))]
