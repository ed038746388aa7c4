"""Rows that bring their parent with them: a finding its inspection, a track fix or a damage record its storm."""

from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from assets.models import Asset, AssetKind, Finding, Import, Inspection, Storm
from assets.models.record import batches
from assets.transfer import writing
from assets.transfer.links import find, linked
from assets.transfer.numbers import Share
from assets.transfer.values import Rows


def create_storms(rows: Rows, origin: Import, warn: bool) -> None:
    codes, names, times = rows.column("storm"), rows.column("name"), rows.column("time")
    groups = defaultdict(list)
    for index in rows.good():
        if codes[index]:
            groups[codes[index]].append(index)
    stored = find(Storm, ["code"], {(code,) for code in groups}, None)
    new, renamed = [], []
    for code, indices in groups.items():
        name = next((names[index] for index in indices if names[index]), "")
        row = rows.numbers[indices[0]]
        if (storm := stored.get((code,))) is None:
            began_on = min((times[index].date() for index in indices if times[index]), default=None)
            new.append(Storm(code=code, name=name, began_on=began_on, origin_row=row))
            if warn:
                message = _("The storm “%(code)s” was not known, and is added without a track.") % {"code": code}
                rows.outcome.warn(message, row, rows.headings["storm"])
        elif name and name.casefold() != storm.name.casefold():
            renamed.append((storm, {"name": storm.name}))
            storm.name = name
            message = _("The storm “%(code)s” takes the name “%(name)s”.") % {"code": code, "name": name}
            rows.outcome.warn(message, row, rows.headings["name"])
    writing.insert(origin, new)
    writing.update(origin, renamed)


def join_inspections(rows: Rows, origin: Import, survey: dict[str, Any]) -> list[Any]:
    """Each row's inspection: the one of its asset and date, which is created if there is none."""
    user = origin.imported_by
    assets = linked(rows, "asset", Asset, {"asset": "code"}, user)
    days, types, uids = map(rows.column, ("inspected_on", "survey_type", "inspection"))
    groups = defaultdict(list)
    for index in rows.good():
        if assets[index] and days[index]:
            groups[assets[index], days[index], types[index] or survey.get("survey_type"), uids[index]].append(index)
        else:
            rows.refuse(index, "inspected_on" if assets[index] else "asset", _("This value is required."))
    stored = defaultdict(list)
    for batch in batches({asset for asset, *_rest in groups}):
        prefetch_related_objects(batch, *AssetKind.values, "pipeline__sections")
        for inspection in Inspection.objects.filter(asset__in=batch).exclude(inspected_on=None).order_by("pk"):
            stored[inspection.asset_id, inspection.inspected_on].append(inspection)
    used_uids = set(find(Inspection, ["uid"], {(uid,) for *_rest, uid in groups}, None))
    joined: list[Any] = [None] * len(assets)
    new = []
    for (asset, day, survey_type, uid), indices in groups.items():
        same_day = stored[asset.pk, day]
        fitting = [each for each in same_day if each.uid == uid] or [
            each for each in same_day if not survey_type or each.survey_type in (survey_type, "")
        ]
        # Of several, the one whose type is exactly the row's.
        inspection = min(fitting, key=lambda each: each.survey_type != (survey_type or ""), default=None)
        if inspection is None:
            inspection = Inspection(asset=asset, inspected_on=day, survey_type=survey_type or "")
            inspection.origin_row = rows.numbers[indices[0]]
            if uid and (uid,) not in used_uids:
                inspection.uid = uid
                used_uids.add((uid,))
            if not _is_valid(inspection, rows, indices):
                continue
            same_day.append(inspection)
            new.append(inspection)
        inspection.asset = asset
        for index in indices:
            joined[index] = inspection
    writing.insert(origin, new)
    return joined


def _is_valid(inspection: Inspection, rows: Rows, indices: list[int]) -> bool:
    try:
        inspection.clean_fields(exclude=["asset", "origin", "origin_row"])
    except ValidationError as error:
        for index in indices:
            rows.refuse(index, "inspected_on", " ".join(error.messages))
        return False
    return True


def depths_from_shares(rows: Rows, inspections: list[Any]) -> None:
    """A depth in per cent is of the row's wall, or else of the wall that the asset's records give there."""
    depths, walls, places = map(rows.column, ("defect_depth_m", "wall_thickness_m", "kp_m"))
    for index in rows.good():
        if type(depths[index]) is not Share:
            continue
        pipe = inspections[index].asset.specific
        if pipe.kind == AssetKind.PIPELINE:
            pipe = places[index] is not None and pipe.section_at(places[index])
        wall_m = walls[index] or getattr(pipe, "wall_thickness_m", None)
        if not 0 <= depths[index] <= 1:
            rows.refuse(index, "defect_depth_m", _("Expected a depth from 0 to 100 per cent of the wall."))
        elif wall_m is None:
            message = _("A depth in per cent needs the wall: in a column, in the line's sections, or with --set.")
            rows.refuse(index, "defect_depth_m", message)
        else:
            depths[index] = min(float(f"{depths[index] * wall_m:.13g}"), wall_m)


def drop_childless(origin: Import, model: Any) -> None:
    """Remove the parents that were made for rows which were then skipped."""
    parent: Any = Inspection if model is Finding else Storm
    children = {"findings": None} if model is Finding else {"track": None, "damage": None}
    parent._base_manager.filter(origin=origin, **children).delete()


def refuse_shares(rows: Rows) -> None:
    for index, depth in enumerate(rows.column("defect_depth_m")):
        if type(depth) is Share:
            rows.refuse(index, "asset", _("This value is required."))
