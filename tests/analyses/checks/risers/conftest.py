import pytest
from django.db import transaction

from analyses.methods.fatigue import riser_fatigue
from analyses.models import Run
from analyses.recompute import recompute
from assets import transfer
from assets.models import (
    Asset,
    Riser,
)
from integrity.sample_fleet import sample_files


@pytest.fixture(scope="module", autouse=True)
def risers(django_db_setup, django_db_blocker):
    """The example has no history here, and its frame is already solved."""
    history = ("inspections", "findings", "repairs", "riser_storms")
    with django_db_blocker.unblock(), transaction.atomic():
        for path in sample_files():
            if path.parent.name in ("campeche_risers", "example_riser") and path.stem not in history:
                assert not transfer.import_file(path.stem, path).problems
        recompute(Asset.objects.filter(code="EX-RISER"))
        yield
        transaction.set_rollback(True)


@pytest.fixture
def riser():
    return Riser.objects.get(code="EX-RISER")


@pytest.fixture
def built(riser):
    return Run.objects.get(result__asset=riser, check_name="fatigue")


@pytest.fixture
def no_frames(monkeypatch):
    """Solving a frame for a life now breaks the check."""
    monkeypatch.delattr(riser_fatigue, "Assessment")
