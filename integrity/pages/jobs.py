"""The page that follows a background job, and the file that it may leave."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, JsonResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django_tasks import TaskResultStatus
from django_tasks.exceptions import TaskResultDoesNotExist

from integrity.documents.blocks import Text
from integrity.jobs import download_path, progress_of, run_job
from integrity.pages.frame import Button, page, show


def own_job(request: Any, job_id: str) -> Any:
    try:
        result = run_job.get_result(job_id)
    except (TaskResultDoesNotExist, ValidationError):
        raise Http404 from None
    if result.kwargs["user_id"] != request.user.pk:
        raise Http404
    return result


@page()
def job(request: Any, job_id: str) -> Any:
    result = own_job(request, job_id)
    title = result.kwargs["title"]
    if not result.is_finished or "json" in request.GET:
        done, total = progress_of(job_id)
        if result.status == TaskResultStatus.READY:
            text = _("Waiting for the worker…")
        else:
            text = _("%(done)s of %(total)s") % {"done": done, "total": total} if done < total else _("Working…")
        state = {"finished": result.is_finished, "done": done, "total": total, "text": text}
        if "json" in request.GET:
            return JsonResponse(state)
        return show(request, title, template="integrity/job.html", state=state)
    if result.status != TaskResultStatus.SUCCESSFUL:
        return show(
            request, title, [Text(_("This stopped on an unexpected error, which is in integrity.log."), "warning")]
        )
    outcome, buttons = result.return_value, []
    if outcome["next_url"] and not outcome["message"]:
        return redirect(outcome["next_url"])
    if name := outcome["file_name"]:
        buttons.append(
            Button(_("Download %(name)s") % {"name": name}, reverse("job_file", args=[job_id]), primary=True)
        )
    if outcome["next_url"]:
        buttons.append(Button(_("Continue"), outcome["next_url"], primary=not buttons))
    message = Text(outcome["message"], "warning" if outcome["refused"] else "plain")
    return show(request, title, intro=[message], closing_buttons=buttons)


def job_download(request: Any, job_id: str) -> FileResponse:
    result = own_job(request, job_id)
    name = result.return_value["file_name"] if result.status == TaskResultStatus.SUCCESSFUL else ""
    if not name or not download_path(job_id, name).exists():
        raise Http404
    return FileResponse(download_path(job_id, name).open("rb"), as_attachment=True, filename=name)


urlpatterns = [
    path("jobs/<str:job_id>/", job, name="job"),
    path("jobs/<str:job_id>/file/", page()(job_download), name="job_file"),
]
