"""How a run's method showed its working, whether or not that version of the method still exists."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any, get_args

from analyses.methods import get_method, method_names
from analyses.methods.method import Method
from analyses.methods.schema import Schema
from analyses.methods.working import Working
from analyses.models import MethodEdition, Run


@dataclass(frozen=True)
class Edition:
    working: Working
    # The label of each input, by its path without list positions.
    labels: dict[str, str]
    # Only while the installed version is the run's own.
    method: Method[Any] | None = None


@cache
def installed_edition(name: str) -> Edition:
    method = get_method(name)
    return Edition(method.working, dict(_labels(method.schema, "")), method)


def keep_editions(names: Iterable[str]) -> None:
    editions = [
        MethodEdition(method=name, version=get_method(name).version, working=asdict(each.working), labels=each.labels)
        for name in names
        for each in [installed_edition(name)]
    ]
    MethodEdition.objects.bulk_create(editions, ignore_conflicts=True)


def edition_of(run: Run) -> Edition | None:
    if run.method_version is None:
        return None
    if run.method in method_names() and get_method(run.method).version == run.method_version:
        return installed_edition(run.method)
    stored = MethodEdition.objects.get(method=run.method, version=run.method_version)
    return Edition(Working.from_dict(stored.working), stored.labels)


def _labels(annotation: Any, prefix: str) -> Iterator[tuple[str, str]]:
    if isinstance(annotation, type) and issubclass(annotation, Schema):
        for name, column in annotation.model_fields.items():
            path = prefix + (column.alias or name)
            yield path, column.title or name
            yield from _labels(column.annotation, f"{path}.")
    for argument in get_args(annotation):
        yield from _labels(argument, prefix)
