"""Every verdict of a set of assets, as it reads on a day."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone

from analyses.assessing import assess, load_facts
from analyses.checks import all_checks
from analyses.models import Result, Run
from analyses.recompute import Progress, asset_batches, store_runs
from analyses.standing import standing_of, with_standing
from analyses.verdicts import Standing, Verdict, worst
from assets.models import Asset


@dataclass
class Line:
    """One check on one subject. The run has no number if it was never stored."""

    run: Run
    label: list[Any]
    standing: Standing
    # The calculations beside a run that was never stored.
    companions: list[Run] = field(default_factory=list)


@dataclass
class AssetStatus:
    asset: Asset
    standing: Standing
    lines: list[Line]


def fleet_status(
    assets: Any, day: date | None = None, progress: Progress | None = None, keep: bool = False
) -> list[AssetStatus]:
    """Today, the stored verdicts. On another day, those that the records give for that day, stored only to `keep`."""
    today = timezone.localdate()
    listed = list(with_standing(assets).select_related("field").order_by("code"))
    if day not in (None, today):
        lines = _as_of(listed, day or today, progress, keep)
        return [
            AssetStatus(asset, Standing(worst(line.run.verdict for line in lines[asset.pk])), lines[asset.pk])
            for asset in listed
        ]
    lines = _stored(assets, listed, today)
    return [AssetStatus(asset, standing_of(asset), lines[asset.pk]) for asset in listed]


def _stored(assets: Any, listed: list[Any], today: date) -> dict[int, list[Line]]:
    stale = {asset.pk: asset.kind for asset in listed if asset.verdict_now == Verdict.STALE}
    results = Result.objects.filter(asset__in=assets.values("pk")).select_related("run").order_by("pk")
    lines: dict[int, list[Line]] = defaultdict(list)
    for result in results.defer(*(f"run__{column}" for column in Run.WORKING)):
        verdict = result.run.verdict
        standing = Standing(Verdict.STALE.value, verdict) if result.asset_id in stale else Standing(verdict)
        lines[result.asset_id].append(Line(result.run, result.label, standing))

    # A stale asset may have subjects that were never run.
    order = {check.name: place for place, check in enumerate(all_checks())}
    for batch in asset_batches([(kind, key) for key, kind in stale.items()]):
        for assessed in assess(load_facts(batch, today), compute=False):
            its_lines = lines[assessed.facts.asset.pk]
            known = {(line.run.check_name, line.run.subject) for line in its_lines}
            never_run = (run for run in assessed.runs if (run.check_name, run.subject) not in known)
            its_lines += [Line(run, run.label, Standing(Verdict.STALE.value)) for run in never_run]
            its_lines.sort(key=lambda line: order.get(line.run.check_name, len(order)))
    return lines


def _as_of(listed: list[Any], day: date, progress: Progress | None, keep: bool) -> dict[int, list[Line]]:
    lines: dict[int, list[Line]] = defaultdict(list)
    for batch in asset_batches([(asset.kind, asset.pk) for asset in listed]):
        of_that_day = Run.objects.filter(asset__in=batch, as_of_on=day, beside=None)
        found = assess(load_facts(batch, day), reuse=False, stored=of_that_day)
        if keep:
            store_runs([entry for assessed in found for entry in assessed.entries if entry.is_new], None)
        for assessed in found:
            lines[assessed.facts.asset.pk] = [
                Line(
                    entry.run,
                    [note.stored() for note in entry.subject.label],
                    Standing(entry.run.verdict),
                    entry.companions,
                )
                for entry in assessed.entries
            ]
        if progress:
            progress(len(lines), len(listed))
    return lines
