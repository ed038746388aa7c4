"""What is due, what stands, and the risk of each asset."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analyses.models import RiskCell
from analyses.models.risk_cell import LIKELIHOODS, RiskLevel
from analyses.tracking.due import due_inspections
from analyses.tracking.risk import placements, risk_matrix
from assets.as_found import load_as_found
from assets.models import Asset, Field
from assets.models.access import is_limited
from assets.models.asset import Consequence
from integrity.documents import blocks as b
from integrity.navigation import Menu
from integrity.pages.asset import visible_asset
from integrity.pages.frame import Button, PageForm, download, page, show
from integrity.reports import tracking

SEES_DUE, SEES_RISK, EDITS_RISK = "assets.view_inspection", "analyses.view_anomaly", "analyses.change_riskcell"
HORIZONS = [
    ("365", _("Within a year")),
    ("90", _("Within 90 days")),
    ("30", _("Within 30 days")),
    ("-1", _("Overdue")),
    ("all", _("All")),
]


class FieldForm(PageForm):
    field: Any = forms.ModelChoiceField(None, label=_("Field"), required=False, empty_label=_("All"))

    def __init__(self, request: Any) -> None:
        super().__init__(request.GET)
        self.fields["field"].queryset = Field.objects.visible_to(request.user)  # type: ignore[attr-defined]
        self.assets = Asset.objects.visible_to(request.user)
        if not self.is_valid():
            self.assets = self.assets.none()
        elif self.cleaned_data["field"]:
            self.assets = self.assets.filter(field=self.cleaned_data["field"])


class DueForm(FieldForm):
    within = forms.ChoiceField(label=_("Due"), choices=HORIZONS, required=False)


def _files(request: Any) -> list[Button]:
    query = {key: value for key, value in request.GET.items() if key != "format"}
    return [
        Button(name, reverse(request.resolver_match.url_name, query=query | {"format": suffix}))
        for name, suffix in (("PDF", "pdf"), ("Excel", "xlsx"))
    ]


def _as_file(request: Any, title: Any, name: str, *parts: b.Part) -> Any:
    if (suffix := request.GET.get("format")) in ("pdf", "xlsx"):
        today = timezone.localdate()
        return download(b.Document(str(title), today.isoformat(), list(parts)), f"{name}-{today}.{suffix}")
    return None


@page(SEES_DUE)
def due(request: Any) -> Any:
    form, title = DueForm(request), gettext("Inspections due")
    dues = due_inspections(form.assets)
    if (within := form.cleaned_data.get("within") or HORIZONS[0][0]) != "all":
        dues = [each for each in dues if each.due_on <= timezone.localdate() + timedelta(days=int(within))]
    may_plan = request.user.has_perm("assets.add_inspection") and "format" not in request.GET
    blocks: list[b.Block] = [tracking.due_table("", dues, may_plan, gettext("Nothing is due in this period."))]
    if file := _as_file(request, title, "due", b.Part(title, blocks)):
        return file
    if count := form.assets.filter(programmes=None).count():
        blocks.append(b.Text(gettext("Assets with no inspection programme: %(count)s.") % {"count": count}, "warning"))
    return show(request, title, blocks, form=form, submit=_("Show"), method="get", closing_buttons=_files(request))


@page(SEES_RISK)
def risk(request: Any) -> Any:
    form, title = FieldForm(request), gettext("Risk")
    placed = placements(form.assets)
    field = {"field": request.GET["field"]} if request.GET.get("field") else {}
    matrix = tracking.matrix_table(placed, lambda *cell: reverse("risk", query=field | {"cell": "{}-{}".format(*cell)}))
    if cell := request.GET.get("cell"):
        placed = [each for each in placed if cell == f"{each.likelihood}-{each.consequence_class}"]
    listing = tracking.risk_table(gettext("Assets in the cell chosen") if cell else gettext("Assets"), placed)
    if file := _as_file(request, title, "risk", b.Part(title, [matrix]), b.Part(gettext("Assets"), [listing])):
        return file
    buttons = _files(request)
    if _may_edit_matrix(request.user):
        buttons.append(Button(_("Edit the matrix"), reverse("risk_matrix")))
    rule = b.Text(
        gettext(
            "The points of the reasons add up to the likelihood, up to 5. Planned and removed assets are left out."
        ),
        "quiet",
    )
    return show(request, title, [matrix, rule, listing], form=form, submit=_("Show"), method="get", buttons=buttons)


def _may_edit_matrix(user: Any) -> bool:
    return user.has_perm(EDITS_RISK) and not is_limited(user)


@page(EDITS_RISK)
def edit_matrix(request: Any) -> Any:
    if not _may_edit_matrix(request.user):
        raise PermissionDenied
    matrix = risk_matrix()
    cells = {
        f"{likelihood}-{name}": (likelihood, name)
        for likelihood in reversed(LIKELIHOODS)
        for name in Consequence.values
    }
    boxes = {
        name: forms.ChoiceField(
            label=f"{LIKELIHOODS[cell[0]]} × {Consequence(cell[1]).label.lower()}",
            choices=RiskLevel.choices,
            initial=matrix[cell],
            show_hidden_initial=True,
        )
        for name, cell in cells.items()
    }
    form = type("MatrixForm", (PageForm,), boxes)(request.POST or None)
    shown = {name: request.POST.get(f"initial-{name}", matrix[cell]) for name, cell in cells.items()}
    if form.is_valid() and shown != {name: matrix[cell] for name, cell in cells.items()}:
        form.add_error(
            None, gettext("The matrix was changed while you had it open, so nothing was saved. Open it again.")
        )
    if form.is_valid():
        with transaction.atomic():
            for name in (name for name, level in form.cleaned_data.items() if level != shown[name]):
                likelihood, consequence = cells[name]
                RiskCell.objects.update_or_create(
                    likelihood=likelihood, consequence_class=consequence, defaults={"level": form.cleaned_data[name]}
                )
        messages.success(request, gettext("The matrix is saved."))
        return redirect("risk")
    intro = [b.Text(gettext("The level of risk for each likelihood and consequence. It holds for all fields."))]
    return show(request, _("Risk matrix"), intro=intro, form=form, submit=_("Save"), form_class="oi-five")


class DayForm(PageForm):
    day = forms.DateField(label=_("As of"), required=False, help_text=_("Empty for today."))


@page("assets.view_finding")
def as_found(request: Any, key: int) -> Any:
    asset, form = visible_asset(request, key), DayForm(request.GET)
    day = (form.is_valid() and form.cleaned_data["day"]) or timezone.localdate()
    blocks = tracking.as_found_tables(load_as_found([asset.pk], day)[asset.pk])
    return show(request, _("As found"), blocks, form=form, submit=_("Show"), method="get", owner=asset)


def owner_tabs(request: Any, owner: Any) -> list[tuple[Any, str]]:
    if isinstance(owner, Asset) and request.user.has_perm("assets.view_finding"):
        return [(_("As found"), reverse("as_found", args=[owner.pk]))]
    return []


MENU = (
    Menu("inspection", 10, "event_upcoming", _("Inspections due"), "due", SEES_DUE),
    Menu("top", 20, "grid_on", _("Risk"), "risk", SEES_RISK),
)
urlpatterns = [
    path("due/", due, name="due"),
    path("risk/", risk, name="risk"),
    path("risk/matrix/", edit_matrix, name="risk_matrix"),
    path("asset/<int:key>/as-found/", as_found, name="as_found"),
]
