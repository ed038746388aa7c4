"""The sidebar. Admins name their place in it with `menu`, and page modules with `MENU`."""

from dataclasses import dataclass
from typing import Any

from django.contrib import admin
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

GROUPS = {
    "top": "",
    "assets": _("Assets"),
    "inspection": _("Inspection"),
    "events": _("Storms and failures"),
    "tools": _("Tools"),
    "settings": _("Settings"),
}
# Pages that belong to another entry than their address suggests.
UNDER = dict.fromkeys(("numbered_report", "discard_report"), "admin:analyses_report_changelist")


@dataclass(frozen=True)
class Menu:
    group: str
    order: int
    # A name from Material Symbols.
    icon: str
    # These three are for pages; an admin supplies its own.
    title: Any = ""
    route: str = ""
    # Its name, or a test of the user.
    permission: Any = ""


def _may_open(menu: Menu, user: Any) -> bool:
    return menu.permission(user) if callable(menu.permission) else user.has_perms(filter(None, [menu.permission]))


def _current(request: Any, links: dict[str, str]) -> str | None:
    """The theme would mark every entry whose address begins the page's."""
    if (page := request.resolver_match and request.resolver_match.url_name) in UNDER:
        return UNDER[page]
    above = (route for route, link in links.items() if request.path.startswith(link))
    route = max(above, key=lambda route: len(links[route]), default=None)
    return None if route and links[route] == reverse("admin:index") != request.path else route


def sidebar(request: Any) -> list[dict[str, Any]]:
    from integrity.pages import page_modules

    entries = [
        (menu, menu.title, menu.route)
        for module in page_modules()
        for menu in getattr(module, "MENU", ())
        if _may_open(menu, request.user)
    ]
    for model, page in admin.site._registry.items():
        if (menu := getattr(page, "menu", None)) and page.has_view_permission(request):
            route = f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist"
            entries.append((menu, menu.title or capfirst(model._meta.verbose_name_plural), route))
    entries.sort(key=lambda entry: entry[0].order)
    links = {route: reverse(route) for _menu, _name, route in entries}
    current = _current(request, links)
    return [
        {
            "title": str(title),
            "collapsible": group == "settings",
            "items": [
                {"title": str(name), "icon": menu.icon, "link": links[route], "active": route == current}
                for menu, name, route in entries
                if menu.group == group
            ],
        }
        for group, title in GROUPS.items()
    ]


def account(request: Any) -> list[dict[str, Any]]:
    return [
        {"title": _("Language and units"), "link": reverse("preferences")},
        {"title": _("Change password"), "link": reverse("admin:password_change")},
    ]
