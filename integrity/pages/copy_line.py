"""Copies a mooring line round its hull, so that identical lines are entered once."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.form_fields import read_typed
from assets.models import AnchorPile, MooringLine
from assets.mooring_layout import copy_line, evenly_spaced
from integrity.documents.blocks import Text
from integrity.pages.frame import Button, PageForm, page, show
from integrity.reports.words import admin_url

PERMISSIONS = ("assets.add_mooringline", "assets.add_linesegment", "assets.view_mooringline")
TITLE = _("Copy round the hull")


class CopyForm(PageForm):
    count = forms.IntegerField(label=_("Lines in all"), required=False, help_text=_("Evenly spaced, with this one."))
    azimuths = forms.CharField(
        label=_("Or the azimuths of the copies"), required=False, max_length=1000, help_text="5; 115; 120; 125"
    )

    def clean_azimuths(self) -> list[float]:
        return [read_typed(text, "azimuth_deg") for text in self.cleaned_data["azimuths"].split(";") if text.strip()]

    def clean(self) -> None:
        if not self.errors and (self.cleaned_data["count"] is None) == (not self.cleaned_data["azimuths"]):
            raise ValidationError(_("Give either the number of lines or their azimuths."))


@page(*PERMISSIONS)
def copy_round(request: Any, key: int) -> Any:
    line = get_object_or_404(MooringLine.objects.visible_to(request.user), pk=key)
    form = CopyForm(request.POST or None)
    if form.is_valid():
        try:
            copies = copy_line(line, form.cleaned_data["azimuths"] or evenly_spaced(line, form.cleaned_data["count"]))
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, gettext("Lines added: %(count)s.") % {"count": len(copies)})
            return redirect(admin_url(MooringLine, "changelist", platform=line.platform_id))
    intro = [Text(gettext("Each copy has this line's fairlead, anchor radius, pretension, segments and pile."))]
    return show(request, TITLE, intro=intro, form=form, submit=_("Add the lines"), owner=line)


def owner_buttons(request: Any, owner: Any) -> list[Button]:
    if not isinstance(owner, MooringLine | AnchorPile):
        return []
    buttons = [Button(owner.platform.code, reverse("asset", args=[owner.platform_id]))]
    if isinstance(owner, MooringLine) and request.user.has_perms(PERMISSIONS):
        buttons.append(Button(TITLE, reverse("copy_line", args=[owner.pk])))
    return buttons


urlpatterns = [path("mooring-line/<int:key>/copy/", copy_round, name="copy_line")]
