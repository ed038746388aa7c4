from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models import OrderBy
from django.utils.translation import gettext_lazy as _

from assets.postgresql.ordering import unknown_sorts_lowest
from assets.postgresql.write_lock import take_turns


class AssetsConfig(AppConfig):
    name = "assets"
    verbose_name = _("Records")

    def ready(self) -> None:
        connection_created.connect(take_turns)
        OrderBy.as_postgresql = unknown_sorts_lowest  # type: ignore[attr-defined]
