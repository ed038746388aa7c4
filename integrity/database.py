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
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models import Asset
from integrity.commands import Refused, tell
from integrity.roles import OUR_APPS


@contextmanager
def opened_database(to_migrate: bool = False) -> Iterator[None]:
    """With `to_migrate`, it is only backed up if it needs an upgrade, which is left to the caller."""
    try:
        _prepare(to_migrate)
        yield
    except DatabaseError as error:
        details = {"name": connection.settings_dict["NAME"], "error": error}
        raise Refused(_("The database %(name)s cannot be used: %(error)s") % details) from error


def refuse_if_newer(executor: MigrationExecutor) -> None:
    loader = executor.loader
    if any(key[0] in OUR_APPS and key not in loader.graph.nodes for key in loader.applied_migrations):
        raise Refused(_("This database was written by a newer version of Offshore Integrity. Upgrade to open it."))


def _prepare(to_migrate: bool) -> None:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    refuse_if_newer(executor)
    if not executor.migration_plan(loader.graph.leaf_nodes()):
        return
    if to_migrate:
        if loader.applied_migrations:
            _back_up(loader)
    elif not loader.applied_migrations:
        tell(_("Creating the database in %(place)s") % {"place": connection.settings_dict["NAME"]})
        _create(executor)
    elif connection.vendor == "sqlite":
        _back_up(loader)
        call_command("migrate", verbosity=0, interactive=False)
    else:
        # Other machines may still be running the old version on it.
        raise Refused(
            _("The database needs an upgrade. Stop its servers and run `integrity migrate`, which backs it up first.")
        )


def _back_up(loader: MigrationLoader) -> None:
    from integrity.backups import make_backup

    copy = settings.INTEGRITY_HOME / f"before-upgrade-{timezone.now():%Y%m%d-%H%M%S}"
    if connection.vendor == "sqlite":
        with closing(sqlite3.connect(copy := copy.with_suffix(".sqlite3"))) as target:
            connection.connection.backup(target)
    else:
        applied = [key for key in loader.applied_migrations if key in loader.graph.nodes]
        make_backup(copy := copy.with_suffix(".zip"), registry=loader.graph.make_state(applied).apps)
    tell(_("Upgrading the database. A copy of it as it was is in %(place)s") % {"place": copy})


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
