import csv

import pytest
from django.db import transaction

from analyses.failures import failure_statistics
from analyses.methods.reference import reference_cases
from assets import transfer
from assets.models import Asset, DamageRecord, DesignStorm, Field, Import, Pipeline, Platform, Riser, Section
from assets.transfer.layout import layout_of
from integrity import sample_fleet
from integrity.commands import Refused
from integrity.sample_fleet import load_sample_fleet, sample_files


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def case_inputs(method, case_id):
    return next(case["inputs"] for case in reference_cases(method) if case["id"] == case_id)


def test_every_record_has_a_source_and_its_notes_in_both_languages():
    for path in sample_files():
        for row in rows_of(path):
            assert row["source"], path
            assert bool(row.get("notes")) == bool(row.get("notes_es")), path


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [("pipelines.csv", "code,length_m\nA,-5\n", r"pipelines.csv:2: length_m"), ("pipes.csv", "code\nA\n", "pipes.csv")],
)
def test_a_bad_file_leaves_nothing_loaded(tmp_path, monkeypatch, name, text, cause):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "fields.csv").write_text("name\nGood\n")
    (tmp_path / "study" / name).write_text(text)
    monkeypatch.setattr(sample_fleet, "shipped", lambda folder: tmp_path)
    with pytest.raises(Refused, match=cause):
        load_sample_fleet()
    assert not Field.objects.exists()
    assert not Import.objects.exists()


@pytest.mark.django_db
class TestLoaded:
    @pytest.fixture(scope="class", autouse=True)
    @classmethod
    def steps(cls, django_db_setup, django_db_blocker):
        steps = []
        with django_db_blocker.unblock(), transaction.atomic():
            assert load_sample_fleet(lambda *step: steps.append(step))
            yield steps
            transaction.set_rollback(True)

    def test_every_row_becomes_a_record(self, steps):
        files = sample_files()
        assert steps[-1] == (len(files), len(files))
        for kind in {path.stem for path in files}:
            rows = sum(len(rows_of(path)) for path in files if path.stem == kind)
            assert transfer.kinds()[kind].objects.count() == rows, kind

    def test_no_column_is_ignored(self):
        for path in sample_files():
            assert set(rows_of(path)[0]) <= set(layout_of(transfer.kinds()[path.stem]).columns), path

    def test_edits_survive_a_second_load(self):
        Section.objects.filter(pipeline__code="RING-36").update(concrete_thickness_m=0.15)
        DamageRecord.objects.all().delete()
        assert not load_sample_fleet()
        assert {each.concrete_thickness_m for each in Section.objects.filter(pipeline__code="RING-36")} == {0.15}
        assert not DamageRecord.objects.exists()

    def test_the_assets_of_the_four_theses_are_there(self):
        real = Asset.objects.filter(is_example=False)
        assert real.filter(code__regex=r"^(SW|NE)-\d\d$").count() == 44
        assert Riser.objects.filter(is_example=False, on_platform__isnull=False).count() == 9
        studies = set(real.filter(status="planned").values_list("code", flat=True))
        assert studies == {"neptune-sized", "coral", "BARB-14", "BARB-6"}
        assert not Section.objects.filter(pipeline__code__regex=r"^(SW|NE)-", wall_thickness_m__isnull=False).exists()

    @pytest.mark.parametrize("name", ["2", "3"])
    def test_the_ring_is_the_pipe_of_its_reference_cases(self, name):
        inputs = case_inputs("stability_spectral", f"avila-section{name}-as-built")
        section = Pipeline.objects.get(code="RING-36").sections.get(name=name)
        field = section.pipeline.field
        storms = DesignStorm.objects.filter(field=field, water_depth_m=section.water_depth_m)
        assert {storm.wave_heading_deg for storm in storms} == {112.5, 225}
        stored = {
            **vars(field),
            **vars(field.stability_factors.get()),
            **vars(section.soil),
            **vars(storms[0]),
            **vars(section),
        }
        # The cases hold the current across the pipe; the records hold the whole of it.
        assert stored.pop("current_speed_m_s") >= inputs["current_speed_m_s"]
        shared = inputs.keys() & stored.keys()
        assert len(shared) >= 20
        assert {key: stored[key] for key in shared} == {key: inputs[key] for key in shared}

    def test_the_sized_neptune_has_the_weights_of_its_reference_case(self):
        spar = Platform.objects.get(code="neptune-sized")
        masses = case_inputs("spar_stability", "neptune-ballasted")["masses"]
        assert {(each.mass_kg, each.z_m) for each in spar.weights.all()} == {(m["mass_kg"], m["z_m"]) for m in masses}
        assert [each.mass_kg for each in spar.weights.all() if "mass_kg" in each.assumed] == [5_850_000]

    def test_line_117_moved_230_metres_in_roxanne(self):
        record = DamageRecord.objects.get(asset__name__startswith="L-117:")
        assert (record.lateral_displacement_m, record.storm.name, record.when) == (230, "Roxanne", "1995-10")

    def test_the_statistics_give_the_tables_of_avila_aranda(self):
        found = failure_statistics(None)
        tallies = {tally.name: tally for tally in found.tallies}
        south_pass = tallies["South Pass block 27, 1958–1965"]
        assert (south_pass.storm_failures, south_pass.failures, south_pass.by_storm) == (91, 271, [180, 30, 29, 32])
        assert [row.failures for row in south_pass.rows] == [79, 23, 21, 25, 25, 12, 15, 22, 49]
        andrew = tallies["Andrew, 1992: failures by cause"]
        assert (andrew.failures, [row.failures for row in andrew.rows]) == (485, [10, 253, 103, 44, 18, 28, 9, 20])
        assert tallies["Andrew, 1992: length affected"].affected_length_m == pytest.approx(1_232_800)
        by_storm = {row.label.split()[0]: row.total.failures for row in found.breakdowns["storm"].rows}
        assert by_storm == {"Carla": 38, "Roxanne": 24, "Flossy": 2}
