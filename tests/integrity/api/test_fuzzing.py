"""schemathesis makes requests from the schema, valid and not, and sends them to the application in this process."""

from collections import Counter

import hypothesis
import pytest
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from hypothesis import strategies as st

from analyses.models import Report
from analyses.recompute import recompute
from analyses.triage.ranking import triage
from assets.models import Asset, Storm
from assets.transfer import kinds
from assets.transfer.layout import layout_of
from integrity.api.resources import RESOURCES
from integrity.api.rows import value_at
from integrity.reports import issuing
from integrity.sample_fleet import load_sample_fleet

DRILL = "EX-DRILL"
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", autouse=True)
def fleet(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        load_sample_fleet()
        recompute(Asset.objects.filter(code__in=["RING-36", "SW-01"]))
        triage(Storm.objects.get(code=DRILL))
        issuing.prepare(issuing.start(Report(asset=Asset.objects.get(code="SW-01"), with_sheets=False)))
        yield
        transaction.set_rollback(True)


@pytest.fixture(scope="module")
def schemas():
    return {}


@pytest.mark.parametrize("name", RESOURCES)
def test_no_request_is_a_server_error_and_each_answer_fits_the_schema(api, schemas, settings, monkeypatch, name):
    # Here, so that collecting the quick tests does not wait for it.
    import schemathesis
    from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

    checks = [schemathesis.checks.not_a_server_error, status_code_conformance, response_schema_conformance]
    # Or each request would close the connection that holds the fleet.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    settings.INTEGRITY_API_RATE = 1_000_000
    if not schemas:
        schemas["api"] = schemathesis.openapi.from_dict(api.get("schema"))
        schemas["api"].app = get_wsgi_application()
    stored = (
        api.rows(name, page_size=20, **({"storm": DRILL} if name == "triage" else {}))
        if hasattr(RESOURCES[name], "list")
        else []
    )
    statuses = Counter()
    for operation in (each.ok() for each in schemas["api"].include(tag=name).get_all_operations()):

        @hypothesis.settings(
            max_examples=15 if name in kinds() else 50, suppress_health_check=list(hypothesis.HealthCheck)
        )
        @hypothesis.given(st.one_of([operation.as_strategy(mode) for mode in schemathesis.GenerationMode]), st.data())
        def attempt(case, data):
            if stored and data.draw(st.integers(0, 3)) < 3:
                aim_at(case, data.draw(st.sampled_from(stored)), name, data)
            elif name in kinds() and isinstance(case.body, dict) and data.draw(st.booleans()):
                case.body |= links_that_exist(kinds()[name])
            with transaction.atomic():
                answer = case.call(base_url="http://localhost", headers={"Authorization": f"Bearer {api.secret}"})
                transaction.set_rollback(True)
            statuses[answer.status_code] += 1
            case.validate_response(answer, checks=checks)

        attempt()
    print(name, dict(statuses))
    assert not statuses.keys() & {401, 429}
    assert not stored or statuses[200]


def links_that_exist(model):
    return {
        column: str(value_at(model._meta.get_field(link).related_model.objects.first(), lookup))
        for link, parts in layout_of(model).links.items()
        for column, lookup in parts.items()
    }


def aim_at(case, row, name, data):
    """Made-up keys name no record, and would stop each request short of the rules."""
    for key in (case.path_parameters or {}).keys() & row.keys():
        case.path_parameters[key] = row[key]
    if "If-Match" in (case.headers or {}):
        case.headers["If-Match"] = row["edition"]
    for given in (case.query, case.body) if name == "triage" else ():
        if isinstance(given, dict) and "storm" in given:
            given["storm"] = DRILL
    if name in kinds() and isinstance(case.body, dict) and case.body and case.path.endswith((f"{name}/", "}/")):
        changed = data.draw(st.lists(st.sampled_from(sorted(case.body)), min_size=1, max_size=2))
        case.body = row | {key: case.body[key] for key in changed}
        if case.method == "POST":
            del case.body["uid"]
