"""Each user's language and units."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.shortcuts import redirect
from django.urls import path
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from assets.models import Profile, UnitSystem
from assets.units.display import current_system
from integrity.navigation import Menu
from integrity.pages.frame import PageForm, page, show


class ReaderForm(PageForm):
    language = forms.ChoiceField(label=_("Language"), choices=settings.LANGUAGES)
    units = forms.ChoiceField(label=_("Units"), choices=UnitSystem.choices)

    def __init__(self, data: Any = None, **initial: Any) -> None:
        super().__init__(data, initial={"language": translation.get_language(), "units": current_system(), **initial})


@page()
def preferences(request: Any) -> Any:
    form = ReaderForm(request.POST or None)
    if form.is_valid():
        Profile.objects.update_or_create(user=request.user, defaults=form.cleaned_data)
        with translation.override(form.cleaned_data["language"]):
            messages.success(request, str(_("Your language and units are saved.")))
        return redirect("preferences")
    return show(request, _("Language and units"), form=form, submit=_("Save"))


# In both languages, so that it can be found from the wrong one.
MENU = (Menu("tools", 99, "translate", "Language · Idioma", "preferences"),)
urlpatterns = [path("preferences/", preferences, name="preferences")]
