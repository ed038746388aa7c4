"""A backup to download."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.access import is_limited
from integrity.backups import make_backup
from integrity.commands.backup import lacking_warning
from integrity.documents.blocks import Text
from integrity.jobs import Job, start_job
from integrity.navigation import Menu
from integrity.pages.frame import PageForm, page, show
from integrity.roles import MANAGES_USERS


def _may_back_up(user: Any) -> bool:
    """A backup holds every field, and the users' password hashes."""
    return user.has_perm(MANAGES_USERS) and not is_limited(user)


def backup_job(job: Job) -> str:
    lacking = make_backup(job.download(f"integrity-backup-{timezone.localdate()}.zip"), job.progress)
    return lacking_warning(lacking) if lacking else gettext("The backup is ready.")


@page()
def backup(request: Any) -> Any:
    if not _may_back_up(request.user):
        raise PermissionDenied
    if request.method == "POST":
        return start_job(request, backup_job, gettext("Backup"))
    about = gettext(
        "One file with all records, history, runs, attachments, issued reports and users. People can go on working. "
        "Keep it on another machine, and bring it back with the command “integrity restore”."
    )
    return show(request, _("Backup"), intro=[Text(about)], form=PageForm(), submit=_("Make a backup"))


MENU = (Menu("settings", 90, "backup", _("Backup"), "backup", _may_back_up),)
urlpatterns = [path("backup/", backup, name="backup")]
