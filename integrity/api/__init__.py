"""The REST API. Its routes, and the framework behind them, load with the first request for one of them."""

from collections.abc import Callable
from typing import Any

ROOT = "/api/v1/"


def api_routes(respond: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Middleware. In the site's own routes, the API would slow every command that words a link."""

    def middleware(request: Any) -> Any:
        if request.path_info.startswith("/api/"):
            request.urlconf = "integrity.api.urls"
            # A redirect to the closing slash would turn a POST into a GET, which then seems to succeed.
            request.path_info = f"{request.path_info.removesuffix('/')}/"
        return respond(request)

    return middleware
