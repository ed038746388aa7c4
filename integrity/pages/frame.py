"""What every page shares: signing in, permission, and the layout."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpResponse
from django.shortcuts import render
from unfold import widgets

from assets.forms import DateBox, MeasuredForm
from integrity import documents
from integrity.documents.blocks import Block, Document
from integrity.documents.html import to_html

View = Callable[..., Any]


def page(*permissions: str) -> Callable[[View], View]:
    """For a signed-in user who holds all these permissions. Read records through `visible_to(request.user)`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Any, *args: Any, **kwargs: Any) -> Any:
            if not request.user.has_perms(permissions):
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return admin.site.admin_view(guarded)

    return decorate


@dataclass(frozen=True)
class Button:
    """A link, or with `post` a form that holds nothing else. Whatever changes something is a post."""

    text: Any
    url: str
    post: bool = False
    primary: bool = False


class PageForm(MeasuredForm, forms.Form):
    """A form in the site's look. A `QuantityField` in it reads and shows the user's units."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.DateField):
                field.widget = DateBox()
            if isinstance(field.widget, forms.CheckboxInput | forms.CheckboxSelectMultiple):
                classes = widgets.CHECKBOX_CLASSES if isinstance(field.widget, forms.CheckboxInput) else []
            else:
                classes = widgets.SELECT_CLASSES if isinstance(field.widget, forms.Select) else widgets.INPUT_CLASSES
            field.widget.attrs.setdefault("class", " ".join(classes))


def show(
    request: Any,
    title: Any,
    blocks: Iterable[Block] = (),
    *,
    form: forms.BaseForm | None = None,
    submit: Any = "",
    method: str = "post",
    intro: Iterable[Block] = (),
    buttons: Sequence[Button] = (),
    owner: Any = None,
    template: str = "integrity/page.html",
    **more: Any,
) -> HttpResponse:
    """From the top: the heading and tabs of the record `owner`, `buttons`, `intro`, `form`, `blocks`.

    `submit` is the text of the form's button, or a mapping of several buttons' values, sent as `action`, to theirs.
    """
    from integrity.admin.owner import owner_bar

    context = {
        **admin.site.each_context(request),
        "title": title,
        "content_title": title,
        "owner_bar": owner and owner_bar(request, owner),
        "buttons": buttons,
        "intro": to_html(intro),
        "form": form,
        "method": method,
        "submit": submit if isinstance(submit, dict) else {"": submit},
        "blocks": to_html(blocks),
    }
    return render(request, template, context | more)


def download(document: Document, file_name: str) -> FileResponse:
    """For a document that is quick to make. A long one is a job."""
    content = documents.render(document, file_name.rpartition(".")[2])
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=file_name)
