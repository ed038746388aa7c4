from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class AnalysesConfig(AppConfig):
    name = "analyses"
    verbose_name = _("Assessment")

    def ready(self) -> None:
        from analyses.tracking.usual_thresholds import add_usual_thresholds

        post_migrate.connect(add_usual_thresholds, self)
