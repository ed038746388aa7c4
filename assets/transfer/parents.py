"""Rows that bring their parent with them: a finding its inspection, a track fix or a damage record its storm."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from assets.models import Asset, AssetKind, Finding, Import, Inspection, Storm
from assets.models.pipeline import CHAINAGE_TOLERANCE_M
from assets.models.record import batches
from assets.transfer import writing
from assets.transfer.headings import SHARE_OF
from assets.transfer.links import find, linked
from assets.transfer.numbers import Share
from assets.transfer.values import Rows
from assets.transfer.vocabulary import folded

_SAME_SEASON = timedelta(days=180)


def storms_by_name(rows: Rows) -> None:
    """People write “Roxanne” for AL191995. Names repeat, so the date of the damage says which storm it is."""
    codes, days = rows.column("storm"), rows.column("occurred_on")
    namesakes = defaultdict(list)
    for storm in Storm.objects.filter(scenario="").exclude(began_on=None) if any(codes) else ():
        namesakes[folded(storm.name)].append(storm)
    taken: dict[Storm, tuple[int, str]] = {}
    for index, (code, day) in enumerate(zip(codes, days, strict=True)):
        if code and day:
            fitting = [each for each in namesakes[folded(code)] if abs(day - each.began_on) <= _SAME_SEASON]
            if len(fitting) == 1 and fitting[0].code != code:
                taken.setdefault(fitting[0], (rows.numbers[index], code))
                codes[index] = fitting[0].code
    for storm, (row, name) in taken.items():
        message = _("“%(name)s” is taken as the storm %(storm)s.") % {"name": name, "storm": storm}
        rows.outcome.warn(message, row, rows.headings["storm"])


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


def join_inspections(rows: Rows, origin: Import, usual_type: str) -> list[Any]:
    """Each row's inspection: the one of its asset and date, which is created if there is none."""
    user = origin.imported_by
    assets = linked(rows, "asset", Asset, {"asset": "code"}, user)
    days, types, uids = map(rows.column, ("inspected_on", "survey_type", "inspection"))
    groups = defaultdict(list)
    for index in rows.good():
        if assets[index] and days[index]:
            groups[assets[index], days[index], types[index] or usual_type, uids[index]].append(index)
        else:
            rows.refuse(index, "inspected_on" if assets[index] else "asset", _("This value is required."))
    stored = defaultdict(list)
    for batch in batches({asset for asset, *_rest in groups}):
        prefetch_related_objects(batch, *AssetKind.values, "pipeline__sections")
        for known in Inspection.objects.filter(asset__in=batch).order_by("pk"):
            stored[known.asset_id, known.inspected_on].append(known)
    by_uid = {known.uid: known for same_day in stored.values() for known in same_day}
    used_uids = set(find(Inspection, ["uid"], {(uid,) for *_rest, uid in groups}, None))
    joined: list[Any] = [None] * len(assets)
    new: list[Inspection] = []
    # A survey of several days is dated by its first, or it would supersede its own earlier findings.
    for (asset, day, survey_type, uid), indices in sorted(groups.items(), key=lambda group: group[0][1]):
        same_day = stored[asset.pk, day]
        if (named := by_uid.get(uid)) and named.covered_kinds and day < (named.inspected_on or day):
            message = _("Its inspection is dated %(date)s, and would supersede it. Date that by its first day.")
            for index in indices:
                rows.refuse(index, "inspected_on", message % {"date": named.inspected_on})
            continue
        if planned := next((each for each in stored[asset.pk, None] if each.uid == uid), None):
            # Rows that name a planned inspection, as a work pack's do, complete it.
            planned.inspected_on = day
            if not _is_valid(planned, rows, indices):
                continue
            stored[asset.pk, None].remove(planned)
            writing.update(origin, [(planned, {"inspected_on": None})])
            same_day.append(planned)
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


def sizes_from_shares(rows: Rows, inspections: list[Any]) -> None:
    """A size in per cent is of the row's wall, or else of the pipe that the asset's records give there."""
    places = rows.column("kp_m")
    for name, whole in SHARE_OF.items():
        sizes, own = rows.values.get(name, ()), rows.column(whole)
        for index, share in enumerate(sizes):
            if type(share) is not Share or index in rows.bad:
                continue
            pipe = inspections[index].asset.specific
            if pipe.kind == AssetKind.PIPELINE:
                pipe = places[index] is not None and pipe.section_at(places[index])
            whole_m = own[index] or getattr(pipe, whole, None)
            if not 0 <= share <= 1:
                rows.refuse(index, name, _("Expected from 0 to 100 per cent."))
            elif whole_m is None:
                message = _("A size in per cent needs the pipe's %(name)s here. Import the line's sections first.")
                if name == "dent_depth_m":
                    # A tally may come before its line's sections. A dent of unknown depth does not pass.
                    sizes[index] = None  # type: ignore[index]
                    reason = {"reason": message % {"name": whole}}
                    rows.outcome.warn(_("Left blank. %(reason)s") % reason, rows.numbers[index], rows.headings[name])
                else:
                    rows.refuse(index, name, message % {"name": whole})
            else:
                sizes[index] = min(float(f"{share * whole_m:.13g}"), whole_m)  # type: ignore[index]


def declare_coverage(rows: Rows, inspections: list[Any], origin: Import) -> None:
    """A tally lists all that its tool saw, so it supersedes older findings of its kinds, in its stretch."""
    if rows.bad:
        # An older defect would give way to a row that is not there.
        if not any(each and each.covered_kinds for each in inspections):
            rows.outcome.warn(_("With rows left out, the tally supersedes no older finding."))
        return
    seen = defaultdict(list)
    columns = map(rows.column, ("kind", "kp_m", "defect_depth_m"))
    for inspection, kind, kp_m, depth_m in zip(inspections, *columns, strict=True):
        # A caliper may note a gouge, but a tool that sizes no metal loss has not looked for it.
        if kp_m is not None and not inspection.covered_kinds and (kind != "metal_loss" or depth_m is not None):
            seen[inspection].append((kind, kp_m))
    for inspection, found in seen.items():
        places = [kp_m for _kind, kp_m in found]
        declared: dict[str, Any] = {"covered_kinds": sorted({kind for kind, _kp_m in found})}
        if inspection.kp_start_m is None and inspection.kp_end_m is None:
            declared |= {"kp_start_m": min(places), "kp_end_m": max(places) + CHAINAGE_TOLERANCE_M}
        if inspection.origin_id == origin.pk:
            Inspection._base_manager.filter(pk=inspection.pk).update(**declared)
        else:
            before = {name: getattr(inspection, name) for name in declared}
            vars(inspection).update(declared)
            writing.update(origin, [(inspection, before)])


def withhold_coverage(rows: Rows, inspections: list[Any], origin: Import) -> None:
    """With rows skipped, a plan that this import completed must not clear the findings that they measured again."""
    completed = origin.changes.filter(model=Inspection._meta.label).values_list("record_id", flat=True)
    for inspection in {each for each in inspections if each and each.covered_kinds}:
        message = _("Rows are left out, but “%(inspection)s” still supersedes older findings. Enter those rows.")
        if inspection.pk in completed:
            before, inspection.covered_kinds = {"covered_kinds": inspection.covered_kinds}, []
            writing.update(origin, [(inspection, before)])
            message = _(
                "With rows left out, “%(inspection)s” supersedes nothing. Tick its kinds again once it is whole."
            )
        rows.outcome.warn(message % {"inspection": inspection})


def drop_childless(origin: Import, model: Any) -> None:
    """Remove the parents that were made for rows which were then skipped."""
    parent: Any = Inspection if model is Finding else Storm
    children = {"findings": None} if model is Finding else {"track": None, "damage": None}
    parent._base_manager.filter(origin=origin, **children).delete()


def refuse_shares(rows: Rows) -> None:
    for index in rows.good():
        if any(type(rows.values[name][index]) is Share for name in SHARE_OF.keys() & rows.values.keys()):
            rows.refuse(index, "asset", _("This value is required."))
