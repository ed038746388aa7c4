"""A line's corrosion at a glance, the comparison of two in-line runs, and the correction of a match."""

from typing import Any

from django import forms
from django.http import Http404
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analyses.models import DefectMatch, DefectResult
from assets.form_fields import QuantityField
from assets.models import Asset, Finding, Inspection
from integrity.documents import blocks as b
from integrity.pages.asset import visible_asset
from integrity.pages.frame import Button, PageForm, download, page, show
from integrity.reports.words import admin_url

VIEW, VIEW_FINDINGS = "analyses.view_run", "assets.view_finding"
CORRECT = ("analyses.add_defectmatch", "analyses.change_defectmatch")
CHOICES_OFFERED = 12


def owner_tabs(request: Any, owner: Any) -> list[tuple[str, str]]:
    if not isinstance(owner, Asset) or owner.kind == "platform" or not request.user.has_perm(VIEW):
        return []
    surveyed = Finding.objects.filter(asset=owner.pk, kind__in=("metal_loss", "dent", "wall_reading")).exists()
    return [(gettext("Corrosion"), reverse("corrosion", args=[owner.pk]))] if surveyed else []


@page(VIEW)
def corrosion(request: Any, key: int) -> Any:
    from integrity.reports.corrosion import comparable_runs, corrosion_blocks

    asset = visible_asset(request, key)
    buttons = [Button(_("All defects"), admin_url(DefectResult, "changelist", asset=key))]
    if asset.kind == "pipeline" and request.user.has_perm(VIEW_FINDINGS) and len(comparable_runs(asset.specific)) > 1:
        buttons.append(Button(_("Compare runs"), reverse("compare_runs", args=[key])))
    return show(request, _("Corrosion"), list(corrosion_blocks(asset)), buttons=buttons, owner=asset)


class RunsForm(PageForm):
    earlier = forms.TypedChoiceField(label=_("Earlier run"), coerce=int)
    later = forms.TypedChoiceField(label=_("Later run"), coerce=int)
    only = forms.ChoiceField(label=_("List"), required=False)
    near_m = QuantityField(key="kp_m", label=_("Nearest to KP"), required=False)

    def __init__(self, runs: list[Any], titles: dict[str, str], asked: Any) -> None:
        usual = {"earlier": runs[-2].pk, "later": runs[-1].pk}
        super().__init__(usual | asked.dict())
        self.fields["only"].choices = [("", _("The first of each kind")), *titles.items()]  # type: ignore[attr-defined]
        self.runs = {run.pk: run for run in runs}
        for name in usual:
            choices = [(run.pk, f"{run.inspected_on} {run.contractor}") for run in runs]
            self.fields[name].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        chosen = {name: self.runs[key] for name, key in self.cleaned_data.items() if name in ("earlier", "later")}
        if len(chosen) == 2 and chosen["earlier"].inspected_on >= chosen["later"].inspected_on:
            raise forms.ValidationError(_("Choose an earlier run of the same line."))
        return self.cleaned_data | chosen


@page(VIEW_FINDINGS)
def compare_runs(request: Any, key: int) -> Any:
    from integrity.reports.corrosion import comparable_runs, comparison_blocks, comparison_of, status_titles

    line, title = visible_asset(request, key).specific, gettext("Compare runs")
    runs = comparable_runs(line) if line.kind == "pipeline" else []
    if len(runs) < 2:
        return show(request, title, [b.Text(gettext("A comparison needs two in-line runs of a pipeline."))], owner=line)
    form, blocks = RunsForm(runs, status_titles(), request.GET), []
    if form.is_valid():
        comparison = comparison_of(line, form.cleaned_data["earlier"], form.cleaned_data["later"])
        if request.GET.get("action") == "xlsx":
            document = b.Document(title, line.code, [b.Part(title, list(comparison_blocks(comparison)))])
            return download(document, "comparison.xlsx")
        only, near_m = form.cleaned_data["only"], form.cleaned_data["near_m"]
        blocks = list(comparison_blocks(comparison, request.user.has_perms(CORRECT), only, near_m))
    submit, buttons = {"show": _("Compare runs"), "xlsx": "Excel"}, []
    if request.user.has_perm("analyses.view_defectmatch"):
        buttons.append(Button(_("Corrected matches"), admin_url(DefectMatch, "changelist", q=line.code)))
    return show(request, title, blocks, buttons=buttons, form=form, method="get", submit=submit, owner=line)


class MatchForm(PageForm):
    earlier_finding = forms.TypedChoiceField(label=_("The same defect in the earlier run"), coerce=int)
    notes = forms.CharField(label=_("Reason"), required=False, max_length=500)


@page(VIEW_FINDINGS, *CORRECT)
def correct_match(request: Any, key: int, earlier_key: int) -> Any:
    from analyses.checks.corrosion.summary import clock
    from integrity.reports.corrosion import comparison_of

    finding = get_object_or_404(Finding.objects.visible_to(request.user), pk=key, asset__kind="pipeline")
    runs = Inspection.objects.filter(asset=finding.asset_id, inspected_on__lt=finding.inspected_on)
    earlier, line = get_object_or_404(runs, pk=earlier_key), finding.asset.specific
    comparison = comparison_of(line, earlier, finding.inspection)
    if comparison.matches is None or finding not in comparison.later.findings:
        raise Http404

    def described(defect: Finding) -> str:
        sizes = (
            b.Amount(name, size) for name in ("defect_depth_m", "defect_length_m") if (size := getattr(defect, name))
        )
        return ", ".join(filter(None, (defect.place, clock(defect.angle_deg), " × ".join(map(b.plain, sizes)))))

    old, row = comparison.earlier, comparison.later.findings.index(finding)
    offsets = comparison.alignment.to_later(old.defects.position_m) - finding.kp_m
    partner = int(comparison.matches.earlier[row])
    offered = dict.fromkeys([*abs(offsets).argsort()[:CHOICES_OFFERED].tolist(), *([partner] if partner >= 0 else [])])
    form = MatchForm(request.POST or None, initial={"earlier_finding": old.findings[partner].pk if partner >= 0 else 0})
    form.fields["earlier_finding"].choices = [  # type: ignore[attr-defined]
        (0, gettext("None: the defect is new")),
        *(
            (
                old.findings[at].pk,
                f"{described(old.findings[at])} (Δ {b.plain(b.Amount('offset_m', round(offsets[at], 2)))})",
            )
            for at in offered
        ),
    ]
    if form.is_valid():
        chosen = {
            "earlier_finding_id": form.cleaned_data["earlier_finding"] or None,
            "notes": form.cleaned_data["notes"],
        }
        DefectMatch.objects.update_or_create(chosen, finding=finding, earlier_inspection=earlier)
        return redirect(
            reverse("compare_runs", args=[line.pk], query={"earlier": earlier.pk, "later": finding.inspection_id})
        )
    intro = [
        b.Facts(
            [
                (gettext("Later run"), finding.inspected_on),
                (gettext("Defect"), described(finding)),
                (gettext("Earlier run"), earlier.inspected_on),
            ]
        )
    ]
    return show(request, _("Correct a match"), intro=intro, form=form, submit=_("Save"), owner=line)


urlpatterns = [
    path("asset/<int:key>/corrosion/", corrosion, name="corrosion"),
    path("asset/<int:key>/compare/", compare_runs, name="compare_runs"),
    path("finding/<int:key>/match/<int:earlier_key>/", correct_match, name="correct_match"),
]
