"""Ranks the fleet against a storm, and stores the ranking."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone

from analyses.assessing import digest
from analyses.models import Triage, TriageRow, TriageSetting, Urgency
from analyses.models.triage import Rules
from analyses.processes import shared_map
from analyses.recompute import Progress
from analyses.triage.fatigue import enter_fatigue
from analyses.triage.rows import Terms, rows_of
from analyses.triage.seas import Exposure
from analyses.triage.survey import survey
from analyses.triage.tracks import Passage, fixes_of
from assets.models import Asset, Storm, StormSea
from assets.models.record import batches

BATCH_SIZES = {"riser": 10, "platform": 200, "pipeline": 400}
# With fewer batches than this, starting other processes takes longer than it saves.
FEWEST_SHARED = 20


def triage(storm: Storm, user: Any = None, progress: Progress | None = None, thorough: bool = False) -> Triage:
    """Raises `Refusal` for a track that cannot be used. A ranking just like the last is not stored again."""
    passage, rules = Passage.of(fixes_of(storm)), TriageSetting.in_force()
    inputs = inputs_digest(storm)
    exposures = survey(storm, passage, rules)
    rows: list[TriageRow] = []
    for batch in _worked(Terms(storm, passage.days, rules, thorough), exposures):
        rows += batch
        if progress:
            progress(len(rows), len(exposures))
    return store_ranking(storm, passage, rules, inputs, rows, exposures, user)


def store_ranking(
    storm: Storm,
    passage: Passage,
    rules: Rules,
    inputs: str,
    rows: list[TriageRow],
    exposures: Sequence[Exposure],
    user: Any,
) -> Triage:
    """Of the `exposures`, only the risers' are used."""
    happened = not storm.scenario and passage.days[0] <= timezone.localdate()
    with transaction.atomic():
        # Another triage of this storm waits here.
        Storm.objects.select_for_update().get(pk=storm.pk)
        rows = _ranked(rows)
        columns = [column.attname for column in TriageRow._meta.concrete_fields]
        outcome = digest([digest([getattr(row, name) for name in columns]) for row in rows])
        made = {"inputs_digest": inputs, "rows_digest": outcome, "is_history": happened}
        if not (ranking := storm.triages.filter(is_current=True, **made).first()):
            storm.triages.update(is_current=False, is_history=False)
            ranking = Triage.objects.create(storm=storm, ranked_by=user, track=passage.fixes, rules=rules, **made)
            for row in rows:
                row.triage = ranking
            TriageRow.objects.bulk_create(rows, 2000)
        enter_fatigue(storm, passage, exposures if happened else [], rules)
    return ranking


def inputs_digest(storm: Storm) -> str:
    """Changes with the track, the seas given and the settings."""
    seas = storm.seas.values_list(*(column.name for column in StormSea.value_columns()))
    return digest([storm.scenario, fixes_of(storm), list(seas), TriageSetting.in_force()])


def _ranked(rows: Sequence[TriageRow]) -> list[TriageRow]:
    codes = dict(Asset.objects.values_list("pk", "code"))
    order = {name: place for place, name in enumerate([*Urgency.values, ""])}

    def place(row: TriageRow) -> tuple[Any, ...]:
        return row.score is None, order[row.urgency], -(row.score or 0), -(row.load or 0), codes[row.asset_id]

    ranked = sorted((row for row in rows if row.asset_id in codes), key=place)
    for rank, row in enumerate(ranked, 1):
        row.rank = None if row.score is None else rank
    return ranked


def exposure_batches(exposures: Sequence[Exposure]) -> list[list[Exposure]]:
    alike: dict[Any, list[Exposure]] = defaultdict(list)
    for exposure in exposures:
        alike[exposure.kind, exposure.day, exposure.reached].append(exposure)
    return [batch for (kind, *_rest), group in alike.items() for batch in batches(group, BATCH_SIZES[kind])]


def _worked(terms: Terms, exposures: Sequence[Exposure]) -> Iterator[list[TriageRow]]:
    work = exposure_batches(exposures)
    return shared_map(partial(rows_of, terms), work, sum(batch[0].reached for batch in work) >= FEWEST_SHARED)
