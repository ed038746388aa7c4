from pathlib import Path

import pytest

from analyses.models import TriageRow
from benchmarks.storm_accuracy import back_test, load

PUBLIC = Path(__file__).parents[3] / "shared" / "data" / "public"


@pytest.mark.slow
@pytest.mark.skipif(not PUBLIC.is_dir(), reason="The public specimens are absent.")
def test_katrinas_ranking_puts_the_reported_damage_ahead_of_most_structures(db):
    load("storms", PUBLIC / "hurdat2/hurdat2-twelve-gulf-storms.txt")
    load("platforms", PUBLIC / "bsee/Platform.zip")
    # The counts are those of the agencies' files, and the chances were worked out apart from this code.
    assert back_test(PUBLIC, "AL122005") == pytest.approx((11, 3890, 0.78, 0.83), abs=0.02)
    assert TriageRow.objects.filter(asset__installed_on=None, rank__isnull=False).exists()
