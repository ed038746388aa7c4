"""Current verdicts, stored runs and their calculation sheets. Nobody edits these."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import Http404
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.views import ChangeList

from analyses.models import Result, Run
from analyses.models.judgement import every_check
from analyses.standing import standing_of, with_standing
from analyses.verdicts import Standing
from integrity import documents
from integrity.admin.base import VisibleAdmin
from integrity.admin.columns import VerdictFilter, VisibleFilter, verdict
from integrity.documents import blocks as b
from integrity.documents.html import cell_html
from integrity.navigation import Menu
from integrity.pages.frame import Button, download, show
from integrity.reports.sheet import Sheet, sheet_title, utilisation
from integrity.reports.words import RecordNames, admin_url, check_title, label_text, reasons, run_url


class ReadOnlyAdmin(VisibleAdmin):
    def has_add_permission(self, request: Any) -> bool:
        return False

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    def history_view(self, request: Any, object_id: str, extra_context: Any = None) -> Any:
        raise Http404


class CheckFilter(admin.SimpleListFilter):
    title = _("check")
    parameter_name = "check"

    def lookups(self, request: Any, model_admin: Any) -> Any:
        return every_check()

    def queryset(self, request: Any, queryset: Any) -> Any:
        column = "check_name" if queryset.model is Run else "run__check_name"
        return queryset.filter(**{column: self.value()}) if self.value() else queryset


class MissingFilter(admin.SimpleListFilter):
    """The checks that wait for one value. The dashboard links to it."""

    title = _("missing")
    parameter_name = "missing"

    def lookups(self, request: Any, model_admin: Any) -> Any:
        return [(column, column) for column in request.GET.getlist("missing")]

    def queryset(self, request: Any, queryset: Any) -> Any:
        waiting = {"run__verdict": "not_assessable", "run__gaps__icontains": f'"column": "{self.value()}"'}
        return queryset.filter(**waiting) if self.value() else queryset


class _CountedBare(ChangeList):
    """Counts the verdicts without the joins that give their standing, which take as long as the list itself."""

    root_queryset: Any

    def get_results(self, request: Any) -> None:
        whole, self.root_queryset = self.root_queryset, Result.objects.visible_to(request.user)
        super().get_results(request)
        self.root_queryset = whole


@admin.register(Result)
class ResultAdmin(ReadOnlyAdmin):
    menu = Menu("top", 10, "fact_check")
    search_fields = ("asset__code", "asset__name")
    list_display = ("asset", "check_link", "subject", verdict, "figure", "remarks")
    list_display_links = None
    list_filter = (VerdictFilter, CheckFilter, MissingFilter, ("asset__field", VisibleFilter), "run__indicative")
    list_select_related = ("run",)

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return request.user.has_perm("analyses.view_run")

    def get_queryset(self, request: Any) -> Any:
        results = with_standing(super().get_queryset(request), "asset", "run__verdict")
        return results.defer(*(f"run__{name}" for name in Run.WORKING)).order_by(
            "verdict_rank", "-run__utilisation", "pk"
        )

    def get_changelist(self, request: Any, **kwargs: Any) -> Any:
        return _CountedBare

    def get_paginator(self, request: Any, queryset: Any, *args: Any, **kwargs: Any) -> Any:
        paginator = super().get_paginator(request, queryset, *args, **kwargs)
        if not queryset.query.has_filters():
            paginator.count = Result.objects.count()
        return paginator

    def change_view(self, request: Any, object_id: str, *args: Any, **kwargs: Any) -> Any:
        if self.has_view_permission(request) and (result := self.get_object(request, object_id)):
            return redirect(run_url(result.run))
        return super().change_view(request, object_id, *args, **kwargs)

    @admin.display(description=_("check"), ordering="run__check_name")
    def check_link(self, result: Result) -> str:
        return cell_html(b.Link(check_title(result.run.check_name), run_url(result.run)))

    @admin.display(description=_("subject"))
    def subject(self, result: Result) -> str:
        return label_text(result.label)

    @admin.display(description=_("utilisation"), ordering="run__utilisation")
    def figure(self, result: Result) -> str:
        return cell_html(utilisation(result.run.utilisation))

    @admin.display(description=_("remarks"))
    def remarks(self, result: Result) -> str:
        return cell_html(b.Aside(" ".join(reasons(result.run))))


@admin.register(Run)
class RunAdmin(ReadOnlyAdmin):
    menu = Menu("tools", 10, "calculate")
    owners = ("asset",)
    tab_order = 90
    search_fields = ("asset__code", "method")
    list_display = (
        "__str__",
        "computed_at",
        "asset",
        "check_title",
        "subject_label",
        "verdict_then",
        "figure",
        "state",
    )
    list_filter = ("verdict", CheckFilter)
    list_select_related = ("result",)

    def get_queryset(self, request: Any) -> Any:
        return super().get_queryset(request).filter(beside=None).defer(*Run.WORKING)

    def lookup_allowed(self, lookup: str, value: Any, request: Any = None) -> bool:
        return lookup == "reports" or super().lookup_allowed(lookup, value, request)

    @admin.display(description=_("check"), ordering="check_name")
    def check_title(self, run: Run) -> str:
        return check_title(run.check_name)

    @admin.display(description=_("subject"))
    def subject_label(self, run: Run) -> str:
        return label_text(run.label)

    @admin.display(description=_("verdict then"), ordering="verdict")
    def verdict_then(self, run: Run) -> str:
        return cell_html(Standing(run.verdict))

    @admin.display(description=_("utilisation"), ordering="utilisation")
    def figure(self, run: Run) -> str:
        return cell_html(utilisation(run.utilisation))

    @admin.display(description=_("state"))
    def state(self, run: Run) -> Any:
        return _("Latest") if hasattr(run, "result") else cell_html(b.Aside(str(_("Superseded"))))

    def change_view(self, request: Any, object_id: str, *args: Any, **kwargs: Any) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        runs = Run.objects.visible_to(request.user)
        run = runs.filter(pk=object_id).first() if object_id.isdecimal() and len(object_id) < 18 else None
        if run is None:
            raise Http404
        result = with_standing(Result.objects.filter(run=run), "asset", "run__verdict").first()
        sheet = Sheet(run, run.asset, RecordNames([run]), result and standing_of(result))
        title, blocks = sheet_title(run, run.asset), list(sheet.blocks(list(run.companions.order_by("pk"))))
        if (file_format := request.GET.get("format")) in documents.FORMATS:
            document = b.Document(str(_("Calculation sheet")), str(run), [b.Part(title, blocks, str(run))])
            return download(document, f"run-{run.pk}.{file_format}")
        buttons = [
            Button(name, admin_url(Run, "change", run.pk, format=suffix))
            for name, suffix in (("PDF", "pdf"), ("Excel", "xlsx"))
        ]
        if run.beside:
            buttons.insert(0, Button(_("The run that governs"), run_url(run.beside)))
        return show(request, title, blocks, buttons=buttons, owner=run.asset)
