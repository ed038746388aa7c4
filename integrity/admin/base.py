"""What the admin of every record shares."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.contrib.admin.utils import NestedObjects
from django.contrib.auth.models import User
from django.core.exceptions import FieldDoesNotExist, PermissionDenied
from django.db import DEFAULT_DB_ALIAS, models
from django.http import Http404
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from unfold import widgets
from unfold.admin import ModelAdmin
from unfold.views import ChangeList

from assets.forms import EDITION_BOX, DateBox, RecordForm
from assets.models import Asset, Field
from assets.models.access import is_limited, may_write
from assets.models.columns import Choices, Pairs, Quantity
from integrity.admin.columns import shown
from integrity.admin.history import history_table, version_asked
from integrity.admin.owner import owner_bar, owners_asked
from integrity.documents.blocks import plain
from integrity.navigation import Menu
from integrity.pages.frame import Button, show
from integrity.pages.picker import picker_label
from integrity.pages.transfer import list_buttons


def with_counts(kinds: Iterable[Any]) -> str:
    """Each kind once, with how often it comes: "dents (1), spans (2)"."""
    return ", ".join(f"{kind} ({count})" for kind, count in sorted(Counter(map(str, kinds)).items()))


def resting_on_it(protected: Iterable[Any]) -> str:
    """Counts alone: there may be thousands, and some may lie in Fields that the user cannot see."""
    kinds = with_counts(each._meta.verbose_name_plural for each in protected)
    return _("Other records rest on this one: %(kinds)s.") % {"kinds": kinds}


class VisibleAdmin(ModelAdmin):
    """A list of rows that belong to Fields. Its columns show the reader's units."""

    menu: Menu | None = None
    # Foreign keys to the records among whose tabs this list appears. The first is the one that a row is shown under.
    owners: tuple[str, ...] = ()
    tab_order = 50

    list_per_page = 50
    list_fullwidth = True
    list_before_template = change_form_outer_before_template = "integrity/owner.html"

    def has_tab_on(self, owner: Any) -> bool:
        return True

    def get_queryset(self, request: Any) -> Any:
        return super().get_queryset(request).visible_to(request.user)

    @cached_property
    def _columns(self) -> list[Any]:
        """The same objects for every request, as Django finds a column by identity."""
        return [
            shown(column, 4, linked=bool(place)) if (column := self._column(name)) else name
            for place, name in enumerate(self.list_display)
        ]

    def _column(self, name: Any) -> Any:
        try:
            return self.model._meta.get_field(name)
        except FieldDoesNotExist:
            return None

    def get_list_display(self, request: Any) -> list[Any]:
        return self._columns

    def get_list_select_related(self, request: Any) -> list[str]:
        columns = filter(None, map(self._column, self.list_display))
        return [*(column.name for column in columns if column.is_relation), *(self.list_select_related or ())]

    def lookup_allowed(self, lookup: str, value: Any, request: Any = None) -> bool:
        return lookup in self.owners or super().lookup_allowed(lookup, value, request)

    def changelist_view(self, request: Any, extra_context: Any = None) -> Any:
        owner = next(iter(owners_asked(request, self).values()), None)
        bar = owner and self.has_view_permission(request) and owner_bar(request, owner)
        buttons = list_buttons(request, self.model, owner)
        return super().changelist_view(request, {"owner_bar": bar, "list_buttons": buttons, **(extra_context or {})})


class _OpensOverview(ChangeList):
    def url_for_result(self, result: Any) -> str:
        return reverse(self.model_admin.overview[0], args=[result.pk])


class RecordAdmin(VisibleAdmin):
    """Lays its form out from `groups`: pairs of a heading and column names. Columns left out come last."""

    groups: Sequence[tuple[Any, Sequence[str]]] = ()
    # Whether other lists name it among their `owners`, so that it has tabs of its own.
    has_tabs = False
    # The route and title of a page that shows a record better than its form does.
    overview: tuple[str, Any] | None = None

    form = RecordForm
    compressed_fields = False
    change_form_before_template = "integrity/record_boxes.html"
    formfield_overrides = {
        Quantity: {"widget": widgets.UnfoldAdminTextInputWidget},
        Pairs: {"widget": widgets.UnfoldAdminTextInputWidget({"class": "oi-wide"})},
        Choices: {"widget": forms.CheckboxSelectMultiple({"class": "oi-ticks"})},
        models.DateField: {"widget": DateBox({"class": " ".join(widgets.INPUT_CLASSES)})},
        models.TextField: {"widget": widgets.UnfoldAdminTextareaWidget({"rows": 3})},
    }

    def has_add_permission(self, request: Any) -> bool:
        return super().has_add_permission(request) and may_write(request.user, self.model)

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and may_write(request.user, self.model, obj)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return super().has_delete_permission(request, obj) and may_write(request.user, self.model, obj)

    def get_deleted_objects(self, objs: Any, request: Any) -> Any:
        """Django would blame the user's permissions for what nobody may delete, such as runs."""
        collector = NestedObjects(DEFAULT_DB_ALIAS, origin=objs)
        collector.collect(objs)
        if not collector.protected:
            return super().get_deleted_objects(objs, request)
        reasons: list[Any] = [resting_on_it(collector.protected)]
        if issubclass(self.model, Asset):
            reasons.append(_("To retire an asset, record a service change with the status “Removed”."))
        return [], {}, set(), reasons

    def get_groups(self, request: Any, record: Any) -> Sequence[tuple[Any, Sequence[str]]]:
        """Override to leave out what does not apply to this record."""
        placed = {name for _heading, names in self.groups for name in names}
        rest = [column.name for column in self.model.value_columns() if column.name not in placed]
        return [*self.groups, (_("Other") if self.groups else None, rest)]

    def record_buttons(self, request: Any, record: Any) -> list[Button]:
        """What can be done next, shown above a stored record's form."""
        return []

    def get_changelist(self, request: Any, **kwargs: Any) -> Any:
        return _OpensOverview if self.overview else super().get_changelist(request, **kwargs)

    def get_fieldsets(self, request: Any, obj: Any = None) -> list[Any]:
        editing = obj is None or self.has_change_permission(request, obj)
        groups: list[Any] = [(heading, names, ()) for heading, names in self.get_groups(request, obj)]
        groups += [(_("Source and notes"), ("source", "notes", "notes_es"), ())]
        groups += [(_("Assumed values"), ("assumed",), () if obj and obj.assumed else ("collapse",))]
        return [
            (heading, {"fields": [self._box(name, editing) for name in names], "classes": ("oi-group", *classes)})
            for heading, names, classes in groups
            if names
        ]

    def _box(self, name: str, editing: bool) -> Any:
        """Django would show a read-only quantity as a bare number in SI."""
        return shown(column) if not editing and (column := self._column(name)) else name

    def get_autocomplete_fields(self, request: Any) -> list[str]:
        """A search box for whatever there can be many of, if the user may list it."""
        pages = self.admin_site._registry
        return [
            column.name
            for column in self.model.value_columns()
            if column.is_relation and column.related_model not in (Field, User) and column.related_model in pages
            for page in [pages[column.related_model]]
            if page.search_fields and page.has_view_permission(request)
        ]

    def formfield_for_foreignkey(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if hasattr(manager := db_field.related_model._default_manager, "visible_to"):
            kwargs.setdefault("queryset", manager.visible_to(request.user))
        if db_field.name == (self.model.field_path or "field") and is_limited(request.user):
            kwargs["required"] = True
        box = super().formfield_for_foreignkey(db_field, request, **kwargs)
        box.label_from_instance = picker_label
        return box

    def formfield_for_choice_field(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        # The theme would start a required choice at its first answer, such as "Fit for service".
        if not db_field.has_default():
            kwargs.setdefault("choices", db_field.get_choices(blank_choice=[("", _("Select value"))]))
        return super().formfield_for_choice_field(db_field, request, **kwargs)

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if field and hasattr(field.widget, "can_delete_related"):
            field.widget.can_delete_related = field.widget.can_change_related = False
        return field

    def get_form(self, request: Any, obj: Any = None, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, **kwargs)
        form.version = version_asked(request, obj)
        return form

    def get_changeform_initial_data(self, request: Any) -> dict[str, Any]:
        owners = {name: owner.pk for name, owner in owners_asked(request, self).items()}
        return owners | super().get_changeform_initial_data(request)

    def owner_of(self, record: Any) -> Any:
        return record if self.has_tabs else next(filter(None, (getattr(record, name) for name in self.owners)), None)

    def render_change_form(self, request: Any, context: Any, *args: Any, obj: Any = None, **kwargs: Any) -> Any:
        owner = self.owner_of(obj) if obj else next(iter(owners_asked(request, self).values()), None)
        context["owner_bar"] = owner and owner_bar(request, owner)
        context["list_buttons"] = obj and self.record_buttons(request, obj)
        context["edition"] = obj and (request.POST.get(EDITION_BOX) or obj.edition)
        if (version := version_asked(request, obj)) and self.has_change_permission(request, obj):
            notice = _("These are the values of %(time)s. Save to restore them.")
            context["restoring"] = notice % {"time": plain(version.history_date)}
        return super().render_change_form(request, context, *args, obj=obj, **kwargs)

    def _after_saving(self, request: Any, record: Any) -> Any:
        """Back to the list that the user came from; failing that, to where the change shows."""
        owner = self.owner_of(record)
        came_from_list = owner is not record and request.GET.get("_changelist_filters")
        page = owner and self.admin_site._registry[type(getattr(owner, "specific", owner))]
        if page and page.overview and not came_from_list and page.has_view_permission(request):
            return redirect(page.overview[0], owner.pk)
        return None

    def response_post_save_add(self, request: Any, obj: Any) -> Any:
        return self._after_saving(request, obj) or super().response_post_save_add(request, obj)

    def response_post_save_change(self, request: Any, obj: Any) -> Any:
        return self._after_saving(request, obj) or super().response_post_save_change(request, obj)

    def history_view(self, request: Any, object_id: str, extra_context: Any = None) -> Any:
        record = self.get_object(request, object_id)
        if not self.has_view_permission(request, record):
            raise PermissionDenied
        if record is None:
            raise Http404
        table = history_table(record, self.has_change_permission(request, record))
        return show(request, str(record), [table], owner=self.owner_of(record))
