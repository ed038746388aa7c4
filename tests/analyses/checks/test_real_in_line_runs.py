from datetime import date
from pathlib import Path

import numpy as np
import pytest

from analyses.models import DefectResult
from assets import transfer
from assets.models import Pipeline, Section

TALLIES = Path(__file__).parents[4] / "shared" / "data" / "public" / "ili" / "ILIDataV2.xlsx"
PSI = 6894.757


@pytest.mark.skipif(not TALLIES.exists(), reason="The public in-line tallies are not installed.")
def test_imported_runs_give_the_vendors_burst_pressures(runs_of):
    line = Pipeline.objects.create(code="ILI", installed_on=date(1970, 1, 1))
    # The tally gives the thicker wall and the lower grade of some stretches.
    pipe = {"outer_diameter_m": 0.6096, "wall_thickness_m": 0.02, "operating_pressure_pa": 1025 * PSI}
    Section.objects.create(pipeline=line, kp_start_m=-100, kp_end_m=18_000, smys_pa=65_000 * PSI, **pipe)
    for year in ("2015", "2022"):
        assert not transfer.import_file("findings", TALLIES, asset="ILI", sheet=year).problems

    (run,) = runs_of("ILI", "corrosion").values()
    reported = DefectResult.objects.filter(finding__reported_burst_pressure_pa__isnull=False)
    ours, theirs = np.array(reported.values_list("burst_pressure_pa", "finding__reported_burst_pressure_pa")).T
    assert len(ours) == 2636
    assert ours == pytest.approx(theirs, rel=0.01)
    assert run.verdict == "fail"
    assert run.derived["comparison"]["paired_weld_percent"] > 99.8
