"""A triage in three parts that pass only JSON between them, so that each batch can be done on another machine."""

import json
from dataclasses import asdict, replace
from datetime import date
from typing import Any

from analyses.models import Triage, TriageRow, TriageSetting
from analyses.triage.ranking import exposure_batches, inputs_digest, store_ranking
from analyses.triage.rows import Terms, rows_of
from analyses.triage.seas import Exposure
from analyses.triage.survey import survey
from analyses.triage.tracks import Passage, fixes_of
from assets.models import Storm, StormSea

# The track and the settings as the triage found them. If they change meanwhile, the ranking reads out of date.
Basis = dict[str, Any]


def split(storm: Storm) -> tuple[Basis, list[list[str]]]:
    """Raises `Refusal` for a track that cannot be used."""
    basis: Basis = {"inputs": inputs_digest(storm), "fixes": fixes_of(storm), "rules": TriageSetting.in_force()}
    exposures = survey(storm, Passage.of(basis["fixes"]), basis["rules"])
    return basis, [list(map(_packed, batch)) for batch in exposure_batches(exposures)]


def work_out(storm: Storm, basis: Basis, batch: list[str], thorough: bool) -> dict[str, list[str]]:
    exposures = list(map(_unpacked, batch))
    rows = rows_of(Terms(storm, Passage.of(basis["fixes"]).days, basis["rules"], thorough), exposures)
    return {
        "rows": [_as_text(_columns(row)) for row in rows],
        "risers": batch if exposures[0].kind == "riser" else [],
    }


def join(storm: Storm, basis: Basis, parts: list[dict[str, list[str]]], user: Any) -> Triage:
    rows = [TriageRow(**_from_text(text, "passed_on")) for part in parts for text in part["rows"]]
    risers = [_unpacked(text) for part in parts for text in part["risers"]]
    return store_ranking(storm, Passage.of(basis["fixes"]), basis["rules"], basis["inputs"], rows, risers, user)


def _packed(exposure: Exposure) -> str:
    return _as_text(asdict(replace(exposure, given=None)) | {"given": exposure.given and _columns(exposure.given)})


def _unpacked(text: str) -> Exposure:
    values = _from_text(text, "day")
    return Exposure(**values | {"given": values["given"] and StormSea(**values["given"])})


def _columns(record: Any) -> dict[str, Any]:
    return {column.attname: getattr(record, column.attname) for column in record._meta.concrete_fields}


def _as_text(values: dict[str, Any]) -> str:
    # As text, since a database's own JSON has no infinity. NumPy's scalars have `item`.
    return json.dumps(values, default=lambda value: value.item() if hasattr(value, "item") else str(value))


def _from_text(text: str, dated: str) -> dict[str, Any]:
    values = json.loads(text)
    return values | {dated: date.fromisoformat(values[dated])}
