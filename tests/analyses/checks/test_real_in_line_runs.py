from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from analyses.models import DefectResult
from assets import transfer
from assets.models import Pipeline, Section

TALLIES = Path(__file__).parents[4] / "shared" / "data" / "public" / "ili" / "ILIDataV2.xlsx"
PSI, FOOT = 6894.757, 0.3048


@pytest.mark.skipif(not TALLIES.exists(), reason="The public in-line tallies are not installed.")
def test_imported_runs_give_the_vendors_burst_pressures(runs_of):
    from python_calamine import CalamineWorkbook

    line = Pipeline.objects.create(code="ILI", installed_on=date(1970, 1, 1))
    # The tally gives the grade on each row: the line is X65, with stretches of X60.
    sheet = CalamineWorkbook.from_path(TALLIES).get_sheet_by_name("2022").to_python()[1:]
    grades = sorted((row[5] * FOOT, row[29] * PSI) for row in sheet if row[34] != "")
    changes = [(-100, grades[0][1])] + [(x - 0.001, b) for (_, a), (x, b) in pairwise(grades) if a != b]
    for (start, smys), end in zip(changes, [*(x for x, _ in changes[1:]), 18_000], strict=True):
        pipe = {"outer_diameter_m": 0.6096, "wall_thickness_m": 0.02, "operating_pressure_pa": 1025 * PSI}
        Section.objects.create(pipeline=line, kp_start_m=start, kp_end_m=end, smys_pa=smys, **pipe)
    for year in ("2015", "2022"):
        assert not transfer.import_file("findings", TALLIES, asset="ILI", sheet=year).problems

    (run,) = runs_of("ILI", "corrosion").values()
    reported = DefectResult.objects.filter(finding__reported_burst_pressure_pa__isnull=False)
    ours, theirs = np.array(reported.values_list("burst_pressure_pa", "finding__reported_burst_pressure_pa")).T
    assert len(ours) == 2636
    assert ours == pytest.approx(theirs, rel=0.01)
    assert run.verdict == "fail"
    assert run.derived["comparison"]["paired_weld_percent"] > 99.8
