"""Users and groups, in the site's look, with their roles and the fields that each user may see."""

from importlib import import_module
from typing import Any

from axes.utils import reset as end_lockout
from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, Permission, User
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_tasks_db.models import DBTaskResult
from unfold.admin import ModelAdmin, StackedInline
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from assets.models import Profile
from assets.models.access import is_limited
from integrity.navigation import Menu
from integrity.roles import ROLES, fields_open_to, useful_permissions

for _model in (User, Group, DBTaskResult):
    # Importing an app's admin is what registers its models.
    import_module(f"{_model._meta.app_config.name}.admin")
    admin.site.unregister(_model)

VERBS = {
    **{"add": _("add"), "change": _("change"), "delete": _("delete"), "view": _("view")},
    **{"review": _("mark as reviewed"), "check": _("mark as checked"), "issue": _("issue")},
}


def group_name(group: Group) -> str:
    return str(ROLES[group.name].label) if group.name in ROLES else group.name


def _with_duty(group: Group) -> str:
    return f"{group_name(group)}: {ROLES[group.name].duty}" if group.name in ROLES else group.name


def _permission_name(permission: Permission) -> str:
    """Django stores these names in English."""
    verb = VERBS.get(permission.codename.partition("_")[0], permission.name)
    return f"{capfirst(permission.content_type.name)}: {verb}"


class Ticked:
    """Shows a choice of many as tick boxes."""

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if not db_field.many_to_many:
            return super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        style = "oi-ticks oi-one" if db_field.related_model is Group else "oi-ticks"
        kwargs |= {"widget": forms.CheckboxSelectMultiple({"class": style}), "help_text": ""}
        if db_field.related_model is Permission:
            kwargs["queryset"] = useful_permissions()
        if db_field.related_model is Group:
            kwargs |= {"queryset": Group.objects.order_by("pk"), "label": _("Roles")}
        field = db_field.formfield(**kwargs)
        field.label_from_instance = {Group: _with_duty, Permission: _permission_name}.get(db_field.related_model, str)
        return field


class PeopleAdmin(Ticked, ModelAdmin):
    """Closed to a user who is limited to some fields, who could otherwise lift that limit."""

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return not is_limited(request.user) and super().has_view_permission(request, obj)

    def has_add_permission(self, request: Any) -> bool:
        return not is_limited(request.user) and super().has_add_permission(request)

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return not is_limited(request.user) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return not is_limited(request.user) and super().has_delete_permission(request, obj)


class ProfileForm(forms.ModelForm):
    def clean(self) -> Any:
        if self.cleaned_data.get("fields") and not self.cleaned_data.get("limited"):
            self.add_error("limited", _("Turn this on, or clear the fields: without it the user sees them all."))
        return super().clean()


class ProfileInline(Ticked, StackedInline):
    model, form = Profile, ProfileForm
    fields = ("units", "limited", "fields")
    can_delete = False


@admin.register(User)
class UserAdmin(PeopleAdmin, auth_admin.UserAdmin):
    menu = Menu("settings", 80, "person")
    form, add_form, change_password_form = UserChangeForm, UserCreationForm, AdminPasswordChangeForm
    inlines = (ProfileInline,)
    list_display = ("username", "first_name", "last_name", "roles", "sees", "is_active")
    list_filter = ("is_active",)
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2", "groups")}),)
    fieldsets = (
        (None, {"fields": ("username", "password", "first_name", "last_name", "email", "is_active", "groups")}),
        (_("Further permissions"), {"fields": ("is_superuser", "user_permissions"), "classes": ("collapse",)}),
    )

    def get_queryset(self, request: Any) -> Any:
        return super().get_queryset(request).prefetch_related("groups", "profile__fields")

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        """The history names them, so they are made inactive instead."""
        return False

    def user_change_password(self, request: Any, id: str, form_url: str = "") -> Any:
        response = super().user_change_password(request, id, form_url)
        if request.method == "POST" and response.status_code == 302:
            end_lockout(username=User.objects.get(pk=id).username)
        return response

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        return str(ROLES["administrator"].label) if user.is_superuser else ", ".join(map(group_name, user.groups.all()))

    @admin.display(description=_("Fields"))
    def sees(self, user: User) -> str:
        return fields_open_to(user)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        # The admin is the whole product: a user who could not open it could do nothing.
        obj.is_staff = True
        super().save_model(request, obj, form, change)


@admin.register(Group)
class GroupAdmin(PeopleAdmin, auth_admin.GroupAdmin):
    """For roles of the operator's own. The ready-made ones follow the product, and are not edited."""

    menu = Menu("settings", 81, "group", _("Other roles"))

    def get_queryset(self, request: Any) -> Any:
        return super().get_queryset(request).exclude(name__in=ROLES)
