"""Brings the stored verdicts up to date with the records."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any

from django.db import IntegrityError, transaction
from django.utils import timezone

from analyses.assessing import Assessed, Entry, assess, engine_signature, load_facts
from analyses.editions import keep_editions
from analyses.models import Assessment, Citation, Result, Run
from analyses.processes import shared_map
from analyses.standing import stale_assets
from analyses.tracking.anomalies import track
from assets.models import Asset
from assets.models.record import batches
from assets.postgresql.write_lock import shared_transaction

# A riser or a Spar can take seconds, so few of them go in one batch and progress stays visible.
BATCH_SIZES = {"pipeline": 100, "riser": 1, "platform": 20}
# With fewer batches than this, starting other processes takes longer than it saves.
FEWEST_SHARED = 8

Progress = Callable[[int, int], None]


@dataclass
class Counts:
    """Runs stored anew, and current runs that were left as they were."""

    computed: int = 0
    unchanged: int = 0


def recompute(
    assets: Any = None,
    everything: bool = False,
    user: Any = None,
    progress: Progress | None = None,
    all_cores: bool = False,
) -> Counts:
    """Recompute the stale ones among `assets`, a queryset of `Asset`. `everything` visits the fresh ones too."""
    assets = Asset.objects.visible_to(user) if assets is None else assets
    due = due_batches(assets, everything)
    computed, done, total = 0, 0, sum(map(len, due))
    stored = shared_map(partial(recompute_batch, user=user), due, all_cores and len(due) >= FEWEST_SHARED)
    if progress and due:
        progress(done, total)
    for count, batch in zip(stored, due, strict=True):
        computed, done = computed + count, done + len(batch)
        if progress:
            progress(done, total)
    return counts_of(assets, computed)


def due_batches(assets: Any, everything: bool = False) -> list[list[int]]:
    due = (assets if everything else stale_assets(assets)).order_by("kind", "pk").values_list("kind", "pk")
    return list(asset_batches(list(due)))


def recompute_batch(keys: list[int], user: Any = None) -> int:
    """Gives the number of runs stored. Any number of workers may do this at once, even for the same assets."""

    def attempt() -> int:
        before = _last_assessed(keys)
        return _store(assess(load_facts(keys, timezone.localdate())), before, user)

    for _retry in range(2):
        # A finding that the runs cite may be deleted before they are stored.
        with suppress(IntegrityError):
            return attempt()
    return attempt()


def counts_of(assets: Any, computed: int) -> Counts:
    return Counts(computed, Result.objects.filter(asset__in=assets.values("pk")).count() - computed)


def _last_assessed(keys: list[int]) -> set[tuple[int, datetime]]:
    return set(Assessment.objects.filter(asset__in=keys).values_list("pk", "assessed_at"))


def asset_batches(kinds_and_keys: Sequence[tuple[str, int]]) -> Iterator[list[int]]:
    for kind, size in BATCH_SIZES.items():
        yield from batches((key for its_kind, key in kinds_and_keys if its_kind == kind), size)


@shared_transaction()
def _store(assessed: list[Assessed], before: set[tuple[int, datetime]], user: Any) -> int:
    keys = [each.facts.asset.pk for each in assessed]
    present = set(Asset.objects.select_for_update().filter(pk__in=keys).order_by("pk").values_list("pk", flat=True))
    # Another worker may have stored these while we computed. Its revisions then decide whether they are stale.
    overtaken = {key for key, _time in _last_assessed(keys) - before}
    keys = list(present - overtaken)
    assessed = [each for each in assessed if each.facts.asset.pk in keys]
    entries = [entry for each in assessed for entry in each.entries]
    new = [entry for entry in entries if entry.is_new]

    store_runs(new, user)
    for entry in new:
        entry.subject.stored(entry.run, entry.outcomes)

    Result.objects.filter(asset__in=keys).delete()
    Result.objects.bulk_create(
        Result(asset_id=entry.run.asset_id, run=entry.run, label=[note.stored() for note in entry.subject.label])
        for entry in entries
    )
    Assessment.objects.filter(asset__in=keys).delete()
    Assessment.objects.bulk_create(summary(each) for each in assessed)
    track(assessed)
    return len(new)


@transaction.atomic
def store_runs(new: Sequence[Entry], user: Any) -> None:
    """With their companions and citations. This alone makes none of them current."""
    main, beside = [entry.run for entry in new], [run for entry in new for run in entry.companions]
    # At once and in order, or two workers could each wait for an edition that the other has begun to store.
    keep_editions(sorted({run.method for run in main + beside if run.method_version}))
    for runs in (main, beside):
        for run in runs:
            run.computed_by = user
        Run.objects.bulk_create(runs)
    Citation.objects.bulk_create(Citation(run=entry.run, finding=found) for entry in new for found in entry.cited())


def summary(assessed: Assessed) -> Assessment:
    asset, runs = assessed.facts.asset, assessed.runs
    governing = [run for run in runs if run.verdict == assessed.verdict]
    return Assessment(
        asset_id=asset.pk,
        asset_revision=asset.revision,
        field_revision=asset.field.revision if asset.field else 0,
        engine=engine_signature(asset.kind),
        assessed_at=timezone.now(),
        valid_until_on=assessed.valid_until_on,
        verdict=assessed.verdict,
        utilisation=max((run.utilisation for run in governing if run.utilisation is not None), default=None),
        indicative=any(run.indicative for run in governing),
        end_of_life_on=min(filter(None, (run.end_of_life_on for run in runs)), default=None),
    )
