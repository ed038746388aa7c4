"""The page that follows a background job, and the file that it may leave."""

from typing import Any

from django.http import FileResponse, Http404, JsonResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext as _

from analyses.models import JobState
from integrity.documents.blocks import Text
from integrity.jobs import download_path, own_job, progress_of
from integrity.pages.frame import Button, page, show


def failure_message() -> str:
    return _("This stopped on an unexpected error, which is in the log.")


@page()
def job(request: Any, job_id: str) -> Any:
    job = own_job(request.user, job_id)
    if not job.finished or "json" in request.GET:
        done, total = progress_of(job)
        if job.state == JobState.WAITING:
            text = _("Waiting for the worker…")
        else:
            text = _("%(done)s of %(total)s") % {"done": done, "total": total} if done < total else _("Working…")
        state = {"finished": job.finished, "done": done, "total": total, "text": text}
        if "json" in request.GET:
            return JsonResponse(state)
        return show(request, job.title, template="integrity/job.html", state=state)
    if job.state == JobState.FAILED:
        return show(request, job.title, [Text(failure_message(), "warning")])
    if job.next_url and not job.message:
        return redirect(job.next_url)
    buttons = []
    if name := job.file_name:
        buttons.append(
            Button(_("Download %(name)s") % {"name": name}, reverse("job_file", args=[job.pk]), primary=True)
        )
    if job.next_url:
        buttons.append(Button(_("Continue"), job.next_url, primary=not buttons))
    message = Text(job.message, "warning" if job.state == JobState.REFUSED else "plain")
    return show(request, job.title, intro=[message], closing_buttons=buttons)


def job_download(request: Any, job_id: str) -> FileResponse:
    job = own_job(request.user, job_id)
    if not job.file_name or not (file := download_path(job.pk, job.file_name)).exists():
        raise Http404
    return FileResponse(file.open("rb"), as_attachment=True, filename=job.file_name)


urlpatterns = [
    path("jobs/<str:job_id>/", job, name="job"),
    path("jobs/<str:job_id>/file/", page()(job_download), name="job_file"),
]
