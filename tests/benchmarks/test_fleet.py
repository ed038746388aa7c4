import pytest
from django.db import transaction

from assets import transfer
from assets.models import Finding, Section
from benchmarks.fleet import generate_fleet

pytestmark = pytest.mark.django_db
SCALE = 0.0003


def test_the_fleet_scales_and_obeys_every_rule():
    stored = generate_fleet(SCALE, seed=1)
    assert (stored["pipelines"], stored["sections"], stored["findings"]) == (6, 30, 300)
    for kind, count in stored.items():
        model = transfer.kinds()[kind]
        records = list(model.objects.all())
        assert len(records) == count
        assert not list(model.clashes(records))
        for record in records[::3]:
            record.clean_fields(exclude=["origin", "origin_row"])
    assert Section.objects.values("wall_thickness_m").distinct().count() == 30


def test_a_seed_gives_one_fleet():
    def places(seed):
        with transaction.atomic():
            generate_fleet(SCALE, seed)
            found = list(Finding.objects.order_by("pk").values_list("asset__code", "kp_m"))
            transaction.set_rollback(True)
        return found

    assert places(1) == places(1) != places(2)
