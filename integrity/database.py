"""Opens the database for a command: creates it on first use, and backs it up before an upgrade."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models import Asset
from integrity.commands import Refused, tell
from integrity.roles import OUR_APPS


@contextmanager
def opened_database() -> Iterator[None]:
    try:
        _bring_up_to_date()
        yield
    except DatabaseError as error:
        details = {"name": connection.settings_dict["NAME"], "error": error}
        raise Refused(_("The database %(name)s cannot be used: %(error)s") % details) from error


def refuse_if_newer(executor: MigrationExecutor) -> None:
    loader = executor.loader
    if any(key[0] in OUR_APPS and key not in loader.graph.nodes for key in loader.applied_migrations):
        raise Refused(_("This database was written by a newer version of Offshore Integrity. Upgrade to open it."))


def _bring_up_to_date() -> None:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    refuse_if_newer(executor)
    if not executor.migration_plan(loader.graph.leaf_nodes()):
        return
    if not loader.applied_migrations:
        tell(_("Creating the database in %(place)s") % {"place": connection.settings_dict["NAME"]})
        _create(executor)
        return
    if connection.vendor == "sqlite":
        copy = settings.INTEGRITY_HOME / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}.sqlite3"
        with closing(sqlite3.connect(copy)) as target:
            connection.connection.backup(target)
        tell(_("Upgrading the database. A copy of it as it was is in %(place)s") % {"place": copy})
    else:
        raise Refused(_("The database needs an upgrade. Back it up, then run `integrity migrate`."))
    call_command("migrate", verbosity=0, interactive=False)


def _create(executor: MigrationExecutor) -> None:
    """Straight from the models, in one transaction. Replaying the migrations gives the same, far more slowly."""
    with connection.schema_editor() as editor:
        # Another command may have got here first.
        if Asset._meta.db_table in connection.introspection.table_names():
            return
        if not executor.recorder.has_table():
            editor.create_model(executor.recorder.Migration)
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for key, migration in executor.loader.graph.nodes.items():
            for app, name in (key, *migration.replaces):
                executor.recorder.record_applied(app, name)
        emit_post_migrate_signal(0, False, connection.alias)
