"""The rules of the records, and what every write leaves behind."""

import math

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from assets.models import Asset, Field, Finding, Inspection, Repair, Section
from tests.builders import days_ago, find, line, saved, survey

pytestmark = pytest.mark.django_db


def blamed(record):
    with pytest.raises(ValidationError) as refusal:
        saved(record)
    return set(refusal.value.message_dict)


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ({"outer_diameter_m": -0.5}, "outer_diameter_m"),
        ({"outer_diameter_m": 0.2, "wall_thickness_m": 0.1}, "wall_thickness_m"),
        ({"water_depth_m": math.nan}, "water_depth_m"),
        ({"water_depth_m": math.inf}, "water_depth_m"),
        ({"kp_end_m": 1000}, "kp_end_m"),
        ({"kp_start_m": 999}, "kp_start_m"),
        ({"coatings": [{"thickness_m": -1, "density_kg_m3": 900}]}, "coatings"),
    ],
)
def test_a_bad_section_is_refused_by_name(values, column):
    assert blamed(Section(**{"pipeline": line(), "kp_start_m": 1000, "kp_end_m": 2000, **values})) == {column}
    assert Section.objects.count() == 1


@pytest.mark.parametrize(
    "values", [{"outer_diameter_m": -1}, {"wall_thickness_m": 0.25}, {"kp_end_m": 0}, {"water_depth_m": math.nan}]
)
def test_the_database_holds_the_rules_too(values):
    line()
    with pytest.raises((IntegrityError, ValueError)), transaction.atomic():
        Section.objects.update(**values)


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ({"kind": "debris", "kp_m": 1001}, "kp_m"),
        ({"kind": "metal_loss", "kp_m": 5, "defect_depth_m": 0.021}, "defect_depth_m"),
        ({"kind": "metal_loss", "kp_m": 5, "defect_depth_m": 0.011, "wall_thickness_m": 0.01}, "defect_depth_m"),
        ({"kind": "lost_line"}, "kind"),
        ({"kind": "leak", "span_length_m": 4}, "span_length_m"),
    ],
)
def test_a_bad_finding_is_refused_by_name(values, column):
    assert blamed(Finding(inspection=survey(line(), 1), **values)) == {column}


@pytest.mark.parametrize("age_days", [-1, 4001])
def test_nothing_happens_in_the_future_or_before_installation(age_days):
    pipe = line()
    assert blamed(Inspection(asset=pipe, inspected_on=days_ago(age_days))) == {"inspected_on"}
    assert blamed(Repair(asset=pipe, kind="sleeve", repaired_on=days_ago(age_days), location="x")) == {"repaired_on"}


def test_a_repair_says_where_it_is_and_fits_its_finding():
    pipe = line()
    leak = find(survey(pipe, 5), "leak", 5)
    sleeve = {"asset": pipe, "kind": "sleeve", "repaired_on": days_ago(1)}
    assert blamed(Repair(**sleeve)) == {"kp_start_m"}
    assert blamed(Repair(**sleeve, kp_start_m=4)) == {"kp_end_m"}
    assert blamed(Repair(**sleeve | {"kind": "cleaning"}, finding=leak)) == {"finding"}
    assert blamed(Repair(**sleeve | {"repaired_on": days_ago(6)}, finding=leak)) == {"repaired_on"}
    assert blamed(Repair(**sleeve | {"asset": line("L-2")}, finding=leak)) == {"finding"}


WRITES = {
    "save": lambda section: section.save(),
    "delete": lambda section: section.delete(),
    "update": lambda section: Section.objects.filter(pk=section.pk).update(name="x"),
    "bulk_update": lambda section: Section.objects.bulk_update([section], ["name"]),
    "bulk_delete": lambda section: Section.objects.filter(pk=section.pk).delete(),
    "bulk_create": lambda section: Section.objects.bulk_create(
        [Section(pipeline=section.pipeline, kp_start_m=1e3, kp_end_m=2e3)]
    ),
}


@pytest.mark.parametrize("write", WRITES)
def test_every_write_raises_its_own_assets_revision_and_keeps_history(write):
    section, _other = line().sections.get(), line("L-2")
    before, versions = dict(Asset.objects.values_list("code", "revision")), Section.history.count()
    WRITES[write](section)
    after = dict(Asset.objects.values_list("code", "revision"))
    assert after["L-1"] > before["L-1"] and after["L-2"] == before["L-2"]
    assert Section.history.count() == versions + 1


def test_saving_an_old_copy_cannot_put_a_revision_back():
    old = Field.objects.get(pk=Field.objects.create(name="F").pk)
    Field.objects.update(water_density_kg_m3=1000)
    newer = Field.objects.get().revision
    old.save()
    assert Field.objects.get().revision > newer


def test_a_review_lapses_when_the_inspection_or_its_findings_change(member):
    inspection, reviewer = survey(line(), 5), member("review_inspection")

    def stage_after(change):
        Inspection.objects.get().review(reviewer)
        change(Inspection.objects.get())
        return Inspection.objects.get().stage

    def rename(stored):
        stored.contractor = "Other"
        stored.save()

    assert stage_after(lambda stored: stored.save()) == "reviewed"
    assert stage_after(rename) == "completed"
    assert stage_after(lambda stored: find(inspection, "leak", 5)) == "completed"
    assert stage_after(lambda stored: Finding.objects.update(withdrawn_reason="No")) == "completed"
