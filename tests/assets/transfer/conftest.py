import pytest

from assets.models import Field, Pipeline, Section
from assets.transfer import Mapping, import_file
from tests.assets.transfer.sheets import write_workbook


@pytest.fixture
def bring(db, tmp_path):
    """Imports text, bytes or sheets of rows. Unless `refused`, the file must have no problem."""

    def run(kind, content, name="file.csv", refused=False, mapping=None, **options):
        path = tmp_path / name
        if isinstance(content, dict):
            write_workbook(path, content)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        outcome = import_file(kind, path, mapping=Mapping.from_json(mapping or {}), **options)
        assert outcome.refused == refused, outcome.problems
        assert refused or options.get("skip_bad_rows") or not outcome.problems
        return outcome

    return run


@pytest.fixture
def lines(db):
    """`L` has 50 km of pipe, 600 by 20 mm. `N` has no sections."""
    line = Pipeline.objects.create(code="L", field=Field.objects.create(name="F"))
    Section.objects.create(pipeline=line, kp_start_m=0, kp_end_m=50_000, outer_diameter_m=0.6, wall_thickness_m=0.02)
    Pipeline.objects.create(code="N")


@pytest.fixture
def survey(bring, lines):
    """Imports findings of one day."""

    def run(content, asset="L", given=None, **options):
        return bring("findings", content, asset=asset, given={"inspected_on": "2020-05-06", **(given or {})}, **options)

    return run
