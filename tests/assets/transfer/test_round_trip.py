"""Random records of every kind, made from the models alone, go out to files and come back the same."""

import random
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from functools import cache

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction
from openpyxl import load_workbook

from assets.models import Import, Record
from assets.models.columns import Choices, Pairs, Quantity
from assets.transfer import ALL, export_file, import_file, kinds, undo
from assets.transfer.blanks import write_template
from assets.transfer.layout import layout_of
from assets.transfer.matching import same
from tests.builders import find, line, survey

PIECES = (
    *("001", "NA", "n/a", "-", "=1+1", "+x", "@A1", "'=2", "'", '8 5/8"', "1,250", "1e5", "03/04/2020", "TRUE"),
    *("a;b", "a\tb", "x\ny", "<b>&amp;", "_x0041_", "Año", "Ωμέγα", "中", "🌊", "#N/A", "\\", "\x07"),
)
EACH = 2


def value_for(column, model, draw, targets):
    if column.is_relation:
        return draw.choice(targets(column.related_model) or [None])
    if isinstance(column, Quantity):
        return number_in(column.span, draw)
    if isinstance(column, Pairs):
        spans = column.spans.items()
        return [{key: number_in(span, draw) for key, span in spans} for _pair in range(draw.randrange(3))]
    if isinstance(column, Choices):
        options = list(column.options_for(model))
        return draw.sample(options, min(draw.randrange(3), len(options)))
    if column.choices:
        return draw.choice(column.flatchoices)[0]
    if isinstance(column, models.DateTimeField):
        return datetime(1851, 1, 1, tzinfo=UTC) + timedelta(seconds=draw.randrange(5 * 10**9))
    if isinstance(column, models.DateField):
        return date(1990, 1, 1) + timedelta(draw.randrange(12_000))
    if isinstance(column, models.BooleanField):
        return draw.random() < 0.5
    if isinstance(column, models.IntegerField):
        return draw.choice((draw.randint(1, 5), draw.randrange(5000)))
    if isinstance(column, models.JSONField):
        return {draw.choice(PIECES): draw.random()}
    return "".join(draw.sample(PIECES, draw.randint(1, 2)))


def number_in(span, draw):
    value = span.low + (span.high - span.low) * draw.random() ** draw.choice((1, 4))
    return draw.choice((value, round(value, 3), span.high))


def obeys(record, columns):
    """Tries the rules between columns, and the own rules of `columns`."""
    others = [each.name for each in record._meta.fields if each.is_relation or each not in columns]
    try:
        record.clean_fields(others)
        record.clean()
    except ValidationError:
        return False
    return True


def make(model, draw):
    """Saves a valid record, filled as far as its rules allow."""
    names = {column.path.split("__")[0] for column in layout_of(model).columns.values()} - {"uid"}
    columns = [each for each in model._meta.concrete_fields if each.name in names]
    targets = cache(lambda other: list(other._base_manager.order_by("pk")))
    for _attempt in range(500):
        share = draw.random() ** 3
        chosen = [each for each in columns if not each.blank or draw.random() < share]
        record = model(**{each.name: value_for(each, model, draw, targets) for each in chosen})
        if not obeys(record, chosen):
            continue
        for column in draw.sample(columns, len(columns)):
            former = getattr(record, column.name, None)
            setattr(record, column.name, value_for(column, model, draw, targets))
            if not obeys(record, [column]):
                setattr(record, column.name, former)
        if any(model.clashes([record])):
            continue
        try:
            with transaction.atomic():
                record.validate_constraints()
                record.save()
        except (IntegrityError, ValidationError):
            continue
        for relation in model._meta.many_to_many:
            if relation.name in names and (other := value_for(relation, model, draw, targets)):
                getattr(record, relation.name).add(other)
        return


def snapshot():
    found = {}
    for kind, model in kinds().items():
        columns = layout_of(model).columns.values()
        # Read by another way than the export's: related records count by their uid.
        names = {column.path.split("__")[0] for column in columns}
        fields = [model._meta.get_field(name) for name in sorted(names)]
        paths = [each.name + "__uid" * issubclass(each.related_model or object, Record) for each in fields]
        for row in model.objects.values(*paths):
            found[kind, row["uid"]] = row
    return found


@contextmanager
def rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def load(files):
    outcomes = [import_file(kind, path) for kind, path in files.items()]
    assert not [remark for each in outcomes for remark in (*each.problems, *each.warnings)]
    return [sum(getattr(each, name) for each in outcomes) for name in ("created", "updated", "unchanged")]


@pytest.mark.parametrize(
    ("seed", "units"),
    [(1, "us"), *(pytest.param(*each, marks=pytest.mark.slow) for each in ((0, "si"), (2, "mexican")))],
)
def test_every_kind_comes_back_the_same(db, tmp_path, seed, units):
    draw = random.Random(seed)
    workbook, tables = {ALL: tmp_path / "fleet.xlsx"}, {kind: tmp_path / f"{kind}.csv" for kind in kinds()}
    for model in reversed(kinds().values()):
        # A new installation starts with some, such as thresholds.
        model.objects.all().delete()
    with rolled_back():
        # Some kinds point at two runs of one line, which chance would seldom give.
        pipeline = line()
        for age_days in (3900, 3000):
            run = survey(pipeline, age_days, "metal_loss", survey_type="in_line")
            for kp_m in (1, 2, 2):
                find(run, "metal_loss", kp_m)
        for model in kinds().values():
            for _record in range(EACH):
                make(model, draw)
        before = snapshot()
        assert set(kinds()) - {kind for kind, _uid in before} == set()
        for kind, path in (workbook | tables).items():
            export_file(kind, path, units=units)
        assert load(workbook) == [0, 0, len(before)]
        assert not Import.objects.exists()

    for files in (workbook, tables):
        with rolled_back():
            assert load(files) == [len(before), 0, 0]
            after = snapshot()
            if files is workbook:
                assert undo(Import.objects.get()).removed == len(before)
        differing = [
            (key, name, value, after[key][name])
            for key, row in before.items()
            for name, value in row.items()
            if not same(value, after[key][name]) or (units == "si" and files is tables and value != after[key][name])
        ]
        assert differing == []

    cells = [cell for sheet in load_workbook(workbook[ALL]) for row in sheet for cell in row]
    assert any(str(cell.value).startswith("=") for cell in cells) and {"f", "e"}.isdisjoint(c.data_type for c in cells)


def test_every_template_is_recognised_in_full(db, tmp_path):
    for kind in kinds():
        write_template(kind, path := tmp_path / "blank.xlsx", units="us")
        assert load({kind: path}) == [0, 0, 0]
