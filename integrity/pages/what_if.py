"""Tries changes on the stability of a stretch of pipeline, without touching the records."""

from typing import Any

from django.http import Http404
from django.urls import path, reverse
from django.utils.translation import gettext as _

from analyses.verdicts import Standing
from assets.models import Pipeline
from integrity.documents import blocks as b
from integrity.pages.asset import visible_asset
from integrity.pages.frame import page, show
from integrity.reports.sheet import Sheet
from integrity.reports.words import RecordNames

PERMISSION = "analyses.view_run"


@page(PERMISSION)
def what_if(request: Any, key: int) -> Any:
    from integrity.what_if import WhatIfForm, comparison

    asset = visible_asset(request, key)
    if asset.kind != "pipeline":
        raise Http404
    form, title = WhatIfForm(asset, request.GET or None), _("Stability: what if")
    if not form.stretches:
        return show(request, title, [b.Text(_("This line has no offshore sections to try."))], owner=asset)
    lead = _("Try other values on one stretch. Empty boxes keep what is on record, and nothing is saved.")
    intro: list[b.Block] = [b.Text(lead)]
    blocks: list[b.Block] = []
    if form.is_valid():
        recorded, changed = form.answer()
        run = changed.run
        intro.append(comparison(recorded, changed))
        blocks.append(b.Text(_("This is a trial. It is not a stored run, and has no say in the verdict."), "warning"))
        blocks += Sheet(run, asset, RecordNames([run]), Standing(run.verdict)).blocks(changed.companions)
    return show(request, title, blocks, intro=intro, form=form, submit=_("Calculate"), method="get", owner=asset)


def owner_tabs(request: Any, owner: Any) -> list[tuple[str, str]]:
    if isinstance(owner, Pipeline) and request.user.has_perm(PERMISSION):
        return [(_("Stability: what if"), reverse("what_if", args=[owner.pk]))]
    return []


urlpatterns = [path("asset/<int:key>/what-if/", what_if, name="what_if")]
