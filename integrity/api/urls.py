from django.urls import include, path
from rest_framework.routers import SimpleRouter

from integrity import urls as site
from integrity.api import ROOT, errors
from integrity.api.resources import RESOURCES
from integrity.api.schema import Index, Schema, swagger

router = SimpleRouter()
for _name, _resource in {"": Index, "schema": Schema, **RESOURCES}.items():
    router.register(_name, _resource, _name or "index")

urlpatterns = [
    path(ROOT.removeprefix("/"), include([path("docs/", swagger), *router.urls])),
    # For links to the site's pages.
    *site.urlpatterns,
]
handler404, handler500 = errors.no_such_route, errors.unexpected
