"""Whether stored verdicts still hold, as SQL, so that lists can sort and filter on it."""

from typing import Any

from django.db.models import Case, F, Q, Value, When
from django.db.models.functions import Coalesce
from django.utils import timezone

from analyses.assessing import engine_signature
from analyses.verdicts import RANK, Standing, Verdict
from assets.models import AssetKind


def is_fresh(asset: str = "") -> Q:
    """True for a row whose asset, at the lookup `asset`, was assessed from its present records."""
    to = f"{asset}__" if asset else ""
    return Q(
        Q(**{f"{to}assessment__valid_until_on": None})
        | Q(**{f"{to}assessment__valid_until_on__gte": timezone.localdate()}),
        **{
            f"{to}assessment__engine__in": [engine_signature(kind) for kind in AssetKind.values],
            f"{to}assessment__asset_revision": F(f"{to}revision"),
            f"{to}assessment__field_revision": Coalesce(f"{to}field__revision", 0),
        },
    )


def with_standing(rows: Any, asset: str = "", stored: str = "") -> Any:
    """Annotate `last_verdict`, `verdict_now` and `verdict_rank`, in which a stale failure ranks as a failure.

    `stored` is the lookup of the stored verdict: the asset's worst, unless another is given.
    """
    stored = stored or "__".join(filter(None, (asset, "assessment__verdict")))
    rows = rows.annotate(
        last_verdict=Coalesce(stored, Value("")),
        verdict_now=Case(When(is_fresh(asset), then=F(stored)), default=Value(Verdict.STALE.value)),
    )
    ranks = [When(verdict_now=verdict, then=rank) for verdict, rank in RANK.items()]
    return rows.annotate(verdict_rank=Case(When(last_verdict=Verdict.FAIL, then=0), *ranks))


def reading_as(verdict: str) -> Q:
    """A filter for rows from `with_standing`. A stale failure is found under both words."""
    return Q(last_verdict=verdict) if verdict == Verdict.FAIL else Q(verdict_now=verdict)


def standing_of(row: Any) -> Standing:
    return Standing(row.verdict_now, row.last_verdict if row.verdict_now == Verdict.STALE else "")


def stale_assets(assets: Any) -> Any:
    return with_standing(assets).filter(verdict_now=Verdict.STALE)
