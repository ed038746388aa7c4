"""The ready-made roles. Each is a group whose permissions follow from a rule, so an upgrade keeps it complete."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.apps import apps
from django.contrib.auth.models import Group, Permission
from django.db import connection
from django.utils.translation import gettext_lazy as _

from assets.models.access import is_limited

OUR_APPS = ("assets", "analyses", "integrity")
MANAGES_USERS = "auth.change_user"

_RECORDED_OFFSHORE = ("inspection", "finding", "repair", "damagerecord", "action")
_INSPECTING = {
    *(f"{verb}_{name}" for verb in ("add", "change") for name in _RECORDED_OFFSHORE),
    *("add_attachment", "add_anomaly", "add_run"),
}
_APPROVING = {"issue_report", "check_report", "review_inspection", "add_run"}


class Role(NamedTuple):
    label: Any
    duty: Any
    # Beyond reading, which every role may.
    may: Callable[[str], bool]


ROLES = {
    "viewer": Role(_("Viewer"), _("reads everything and downloads reports"), lambda codename: False),
    "inspector": Role(
        _("Inspector"), _("records inspections, findings, repairs and damage, and recomputes"), _INSPECTING.__contains__
    ),
    "engineer": Role(
        _("Engineer"),
        _("edits all records, and prepares and checks reports"),
        lambda codename: codename != "issue_report",
    ),
    "approver": Role(_("Approver"), _("reviews inspections, and checks and issues reports"), _APPROVING.__contains__),
    "administrator": Role(_("Administrator"), _("does all of these, and manages users"), lambda codename: True),
}


def fields_open_to(user: Any) -> str:
    if not is_limited(user):
        return str(_("All"))
    return "; ".join(map(str, user.profile.fields.all())) or str(_("No field"))


def is_about_people(permission: Permission) -> bool:
    kind = permission.content_type
    return kind.app_label == "auth" or kind.model == "profile"


def useful_permissions() -> Any:
    """Those that some page asks for."""
    permissions = Permission.objects.filter(content_type__app_label__in=(*OUR_APPS, "auth"))
    permissions = permissions.exclude(content_type__model__startswith="historical").exclude(
        content_type__model="permission"
    )
    return permissions.select_related("content_type")


def keep_roles(app_config: Any, **_signal: Any) -> None:
    # Permissions are made app by app, so only after the last are they all there.
    is_last = app_config is [config for config in apps.get_app_configs() if config.models_module][-1]
    if not is_last or Group._meta.db_table not in connection.introspection.table_names():
        return
    permissions = list(useful_permissions())
    for name, role in ROLES.items():
        Group.objects.get_or_create(name=name)[0].permissions.set(
            each
            for each in permissions
            if (each.codename.startswith("view_") or role.may(each.codename))
            and (name == "administrator" or not is_about_people(each))
        )
