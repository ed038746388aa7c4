"""Small, valid records for tests."""

from datetime import timedelta

from django.utils import timezone
from lxml import html

from assets.models import Finding, Inspection, Pipeline, Repair, Section


def days_ago(days):
    return timezone.localdate() - timedelta(days=days)


def saved(record):
    record.full_clean(
        exclude=[
            "origin",
            "origin_row",
            "reviewed_on",
            "reviewed_by",
            "present",
            *(["asset"] * isinstance(record, Finding)),
        ]
    )
    record.save()
    return record


def line(code="L-1", **more):
    """A kilometre of pipe with too little data for any check."""
    pipeline = saved(Pipeline(code=code, length_m=1000, installed_on=days_ago(4000), **more))
    saved(Section(pipeline=pipeline, kp_start_m=0, kp_end_m=1000, outer_diameter_m=0.5, wall_thickness_m=0.02))
    return pipeline


def survey(asset, age_days, *covered, **more):
    return saved(Inspection(asset=asset, inspected_on=days_ago(age_days), covered_kinds=list(covered), **more))


def find(inspection, kind, kp_m=None, **more):
    return saved(Finding(inspection=inspection, kind=kind, kp_m=kp_m, **more))


def repair(asset, kind, age_days, start_m=None, end_m=None, **more):
    return saved(
        Repair(asset=asset, kind=kind, repaired_on=days_ago(age_days), kp_start_m=start_m, kp_end_m=end_m, **more)
    )


def filled_form(response, model):
    (form,) = html.fromstring(response.text).xpath(f"//form[@id='{model._meta.model_name}_form']")
    posted = {}
    for name, value in form.form_values():
        posted.setdefault(name, []).append(value)
    return posted
