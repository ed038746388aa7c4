"""Users and groups, in the site's look, with the fields that each user may see."""

from importlib import import_module
from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django_tasks_db.models import DBTaskResult
from unfold.admin import ModelAdmin, StackedInline
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from assets.models import Profile
from integrity.navigation import Menu

for _model in (User, Group, DBTaskResult):
    # Importing an app's admin is what registers its models.
    import_module(f"{_model._meta.app_config.name}.admin")
    admin.site.unregister(_model)


class ProfileInline(StackedInline):
    model = Profile
    fields = ("units", "limited", "fields")
    can_delete = False


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin, ModelAdmin):
    menu = Menu("settings", 80, "person")
    form, add_form, change_password_form = UserChangeForm, UserCreationForm, AdminPasswordChangeForm
    inlines = (ProfileInline,)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        # The admin is the whole product: a new user who could not open it could do nothing.
        obj.is_staff = obj.is_staff or not change
        super().save_model(request, obj, form, change)


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin, ModelAdmin):
    menu = Menu("settings", 81, "group")
