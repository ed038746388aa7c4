import pytest
from django.test import Client
from django.utils import translation

from assets.models import Token


class Api:
    """Asks as a user's token, and insists on the status."""

    def __init__(self, user, **options):
        self.user, self.secret = user, Token.issue(user, f"test {user.tokens.count()}", **options)
        self.client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {self.secret}"})

    def ask(self, method, path, body="", status=200, edition=None, **query):
        url = path if path.startswith(("/", "http")) else f"/api/v1/{path}/"
        headers = {"If-Match": edition} if edition else {}
        if not isinstance(body, str | bytes):
            body = self.client._encode_json(body, "application/json")
        with translation.override("en"):
            self.last = self.client.generic(method, url, body, "application/json", headers=headers, query_params=query)
        assert self.last.status_code == status, self.last.content[:1000]
        return self.last.json() if self.last.get("Content-Type") == "application/json" else None

    def get(self, path, status=200, **query):
        return self.ask("GET", path, status=status, **query)

    def rows(self, path, **query):
        return self.get(path, **query)["results"]

    def post(self, path, body, status=201, edition=None):
        return self.ask("POST", path, body, status, edition)

    def patch(self, path, body, status=200, edition="*"):
        return self.ask("PATCH", path, body, status, edition)

    def delete(self, path, status=204, edition="*"):
        return self.ask("DELETE", path, status=status, edition=edition)


@pytest.fixture(autouse=True)
def unhurried():
    from integrity.api.access import RequestsPerMinute

    RequestsPerMinute.cache.clear()


@pytest.fixture
def api_as(member):
    """`api_as` takes what `member` takes."""
    return lambda *codenames, read_only=False, **more: Api(member(*codenames, **more), read_only=read_only)


@pytest.fixture
def api(api_as):
    return api_as(superuser=True)
