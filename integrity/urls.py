from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from integrity.health import health
from integrity.pages import page_modules

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("health/", health, name="health"),
    path("admin/", include([pattern for module in page_modules() for pattern in getattr(module, "urlpatterns", ())])),
    path("admin/", admin.site.urls),
]
