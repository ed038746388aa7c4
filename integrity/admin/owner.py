"""The heading and tabs of a record that owns others: an asset, a field, an inspection, a storm."""

from typing import Any
from urllib.parse import parse_qsl

from django.contrib import admin
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analyses.standing import standing_of, with_standing
from analyses.verdicts import Verdict
from assets.models import Asset
from integrity.documents.blocks import Inline
from integrity.documents.html import cell_html
from integrity.pages import page_modules, recompute
from integrity.pages.frame import Button
from integrity.reports.words import admin_url, asset_link


def owners_asked(request: Any, page: Any) -> dict[str, Any]:
    """The owners to which a list is narrowed, or was when its Add button was pressed, by foreign key."""
    asked = {**dict(parse_qsl(request.GET.get("_changelist_filters", ""))), **request.GET.dict()}
    owners = {}
    for name in page.owners:
        if asked.get(name, "").isdecimal() and len(asked[name]) < 18:
            model = page.model._meta.get_field(name).related_model
            owners[name] = model.objects.visible_to(request.user).filter(pk=asked[name]).first()
    return {name: owner for name, owner in owners.items() if owner}


def owner_bar(request: Any, owner: Any) -> str:
    is_asset = isinstance(owner, Asset)
    owner = owner.specific if is_asset else owner
    context: dict[str, Any] = {"name": str(owner), "kind": capfirst(owner._meta.verbose_name), "buttons": []}
    tabs: list[tuple[str, str, Any]] = [(_("Record"), admin_url(type(owner), "change", owner.pk), None)]
    if overview := getattr(admin.site._registry[type(owner)], "overview", None):
        tabs.insert(0, (overview[1], reverse(overview[0], args=[owner.pk]), None))
    if is_asset:
        standing = standing_of(with_standing(Asset.objects.filter(pk=owner.pk)).get())
        context |= {"title": owner.title, "verdict": cell_html(standing)}
        if request.user.has_perm(recompute.PERMISSION):
            url = reverse("recompute", args=[owner.pk])
            context["buttons"].append(Button(_("Recompute"), url, True, standing.verdict == Verdict.STALE))
        if request.user.has_perm("analyses.view_run"):
            context["buttons"].append(Button(_("Report"), reverse("report", query={"asset": owner.code})))
    elif asset := getattr(owner, "asset", None):
        context["kind"] = cell_html(Inline(f"{context['kind']} ·", [asset_link(asset)]))
    tabs += _lists_of(request, owner)
    for module in page_modules():
        if hasattr(module, "owner_tabs"):
            tabs += [(title, url, None) for title, url in module.owner_tabs(request, owner)]
        if hasattr(module, "owner_buttons"):
            context["buttons"] += module.owner_buttons(request, owner)
    context["tabs"] = [
        {"title": title, "url": url, "count": count, "active": _is_open(request, url)} for title, url, count in tabs
    ]
    return render_to_string("integrity/owner_bar.html", context, request)


def _is_open(request: Any, url: str) -> bool:
    return request.path.startswith(url.partition("?")[0]) if "?" in url else request.path == url


def _lists_of(request: Any, owner: Any) -> list[tuple[str, str, int]]:
    pages: list[Any] = [page for page in admin.site._registry.values() if hasattr(page, "owners")]
    return [
        (
            capfirst(page.model._meta.verbose_name_plural),
            admin_url(page.model, "changelist", **{name: owner.pk}),
            page.model.objects.visible_to(request.user).filter(**{name: owner.pk}).count(),
        )
        for page in sorted(pages, key=lambda page: page.tab_order)
        for name in page.owners
        if isinstance(owner, page.model._meta.get_field(name).related_model)
        and page.has_view_permission(request)
        and page.has_tab_on(owner)
    ]
