"""Pages and reports on the large fleet and on a tenth of it: `python -m benchmarks.reports FOLDER [SCALE]`.

The two fleets are built in FOLDER, and used again if they are there; the large one needs about 7 GB. To spare most of
an hour, only a sample of each is recomputed, and the other assets get copies of its runs. Times are CPU times.
"""

import io
import json
import os
import resource
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from itertools import cycle
from pathlib import Path
from statistics import median
from typing import Any

RECOMPUTED = {"pipeline": 60, "riser": 5, "platform": 20}
REQUESTS = 5


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def build(scale: float) -> dict[str, int]:
    from django.db import transaction

    from analyses.models import Assessment, Result
    from analyses.recompute import recompute
    from assets.models import Asset, Import, Programme
    from benchmarks.fleet import generate_fleet

    if not Asset.objects.exists():
        generate_fleet(scale, stresses_given=1)
    if not Programme.objects.exists():
        with transaction.atomic():
            for kind, count in RECOMPUTED.items():
                assets = list(Asset.objects.filter(kind=kind).select_related("field").order_by("pk"))
                recompute(Asset.objects.filter(pk__in=[each.pk for each in assets[:count]]))
                _copy_results(list(zip(assets[count:], cycle(Assessment.objects.filter(asset__kind=kind)))))
            origin = Import.objects.get(kind="large_fleet")
            Programme.objects.bulk_create(
                Programme(asset_id=key, survey_type="rov", interval_years=5, origin=origin)
                for key in Asset.objects.values_list("pk", flat=True)
            )
    return {"assets": Asset.objects.count(), "verdicts": Result.objects.count()}


def _copy_results(pairs: list[tuple[Any, Any]]) -> None:
    """To each asset, those of the assessment beside it."""
    from django.db import connection

    from analyses.models import Anomaly, Assessment, Run
    from assets.models import Import

    columns = ", ".join(each.column for each in Run._meta.fields if each.name not in ("id", "asset"))
    last = Run.objects.values_list("pk", flat=True).first()
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO analyses_run (asset_id, {columns}) SELECT %s, {columns} FROM analyses_run "
            "WHERE asset_id = %s AND +beside_id IS NULL",
            [(asset.pk, model.asset_id) for asset, model in pairs],
        )
        cursor.execute(
            "INSERT INTO analyses_result (asset_id, run_id, label) SELECT asset_id, id, label FROM analyses_run "
            "WHERE id > %s",
            [last],
        )

    def copy(record: Any, **changes: Any) -> Any:
        return type(record)(**{each.attname: getattr(record, each.attname) for each in record._meta.fields} | changes)

    Assessment.objects.bulk_create(
        copy(model, asset_id=asset.pk, asset_revision=asset.revision, field_revision=asset.field.revision)
        for asset, model in pairs
    )
    raised = {key: list(Anomaly.objects.filter(asset=key)) for key in {model.asset_id for _asset, model in pairs}}
    origin = Import.objects.get(kind="large_fleet").pk
    Anomaly.objects.bulk_create(
        copy(anomaly, id=None, uid=uuid.uuid4(), asset_id=asset.pk, origin_id=origin)
        for asset, model in pairs
        for anomaly in raised[model.asset_id]
    )


def pages(_scale: float) -> dict[str, tuple[int, int]]:
    """The milliseconds and queries of each."""
    from django.contrib.auth.models import User
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from assets.models import Pipeline

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get_or_create(username="benchmark", is_staff=True, is_superuser=True)[0])
    line = Pipeline.objects.filter(inspections__survey_type="rov").order_by("pk").first().pk

    def request(url: str) -> tuple[float, int]:
        with CaptureQueriesContext(connection) as queries:
            seconds, response = timed(lambda: client.get(f"/admin/{url}"))
        if response.status_code != 200:
            raise SystemExit(f"{url}: {response.status_code}")
        return seconds, len(queries)

    seconds, queries = request("workload/")
    figures = {"dashboard's figures, after a change": (round(1000 * seconds), queries)}
    urls = {"dashboard": "", "asset's page": f"asset/{line}/", "asset's pictures": f"asset/{line}/pictures/"}
    lists = ("assets/asset", "assets/pipeline", "assets/finding", "analyses/result", "analyses/anomaly")
    for name, url in (urls | {f"list {name}": f"{name}/" for name in lists}).items():
        tries = [request(url) for _try in range(REQUESTS)]
        figures[name] = round(1000 * median(seconds for seconds, _queries in tries)), tries[-1][1]
    return figures


def report(_scale: float) -> dict[str, Any]:
    from pypdf import PdfReader

    from analyses.models import Report
    from integrity.documents import render
    from integrity.reports.fleet import fleet_report

    describe_s, document = timed(lambda: fleet_report(Report()))
    (pdf_s, pdf), (workbook_s, workbook) = (timed(lambda each=each: render(document, each)) for each in ("pdf", "xlsx"))
    figures = {"describe_s": describe_s, "pdf_s": pdf_s, "workbook_s": workbook_s}
    figures["peak_mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    for name, content in (("pdf", pdf), ("xlsx", workbook)):
        (Path(os.environ["INTEGRITY_HOME"]) / f"report.{name}").write_bytes(content)
    figures |= {"pdf_pages": len(PdfReader(io.BytesIO(pdf)).pages), "workbook_mb": len(workbook) / 1e6}
    figures["openpyxl_s"] = _bare_cells_s(workbook)
    figures["workbook_over_openpyxl"] = workbook_s / figures["openpyxl_s"]
    return {name: round(value, 2) for name, value in figures.items()}


def _bare_cells_s(workbook: bytes) -> float:
    """What openpyxl needs, in its quickest mode, to write the same values with no style, chart or picture."""
    from openpyxl import Workbook
    from python_calamine import CalamineWorkbook

    read = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    sheets = [
        [[None if value == "" else value for value in row] for row in read.get_sheet_by_name(name).iter_rows()]
        for name in read.sheet_names
    ]

    def write() -> None:
        book = Workbook(write_only=True)
        for rows in sheets:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(io.BytesIO())

    return timed(write)[0]


def measure(step: str, scale: float) -> None:
    import django

    django.setup()
    from integrity.database import opened_database

    with opened_database():
        print(json.dumps(globals()[step](scale)))


def main(folder: str, scale: str = "1") -> None:
    for size in (float(scale) / 10, float(scale)):
        home = {"INTEGRITY_HOME": str(Path(folder) / f"{size:g}"), "DJANGO_SETTINGS_MODULE": "integrity.settings"}
        for step in ("build", "pages", "report"):
            print(f"Scale {size:g}, {step}: ", end="", flush=True)
            code = f"from benchmarks.reports import measure; measure({step!r}, {size})"
            subprocess.run([sys.executable, "-c", code], env=os.environ | home | {"DATABASE_URL": ""}, check=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
