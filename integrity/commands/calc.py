"""`integrity calc FILE`"""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from analyses.methods import Refusal, get_method
from analyses.methods.schema import NOT_AN_OBJECT, REQUIRED
from assets.units.measures import SI, measure_of
from integrity.commands import Refused, print_json, tell
from integrity.wording import translator

LARGEST_FILE_BYTES = 100_000_000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help='{"method": ..., "inputs": {...}}, [...]; - = stdin')


def run(options: Namespace) -> int:
    _ = translator(options.language)
    given = read_json(options.file, _)
    answers = [answer_to(case, _) for case in (given if isinstance(given, list) else [given])]
    print_json(answers if isinstance(given, list) else answers[0])
    refused = [(number, answer["error"]) for number, answer in enumerate(answers, 1) if "error" in answer]
    for number, error in refused:
        tell(_("%(file)s, case %(number)s, %(field)s: %(message)s") % {"file": options.file, "number": number, **error})
    return 2 if refused else 0


def read_json(name: str, _: Callable[[str], str]) -> Any:
    with sys.stdin.buffer if name == "-" else Path(name).open("rb") as stream:
        data = stream.read(LARGEST_FILE_BYTES + 1)
    if len(data) > LARGEST_FILE_BYTES:
        raise Refused(_("%(file)s is over the limit of 100 MB.") % {"file": name})
    return parse_json(data, name, _)


def parse_json(data: bytes, name: str, _: Callable[[str], str]) -> Any:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, value in pairs:
            if values.setdefault(key, value) is not value:
                raise Refused(_("%(file)s gives “%(key)s” twice in one object.") % {"file": name, "key": key})
        return values

    try:
        try:
            text = data.decode(json.detect_encoding(data))
        except UnicodeDecodeError:
            text = data.decode("cp1252")
        return json.loads(text, object_pairs_hook=once_each)
    except json.JSONDecodeError as error:
        where = {"file": name, "line": error.lineno, "column": error.colno, "reason": error.msg}
        raise Refused(_("%(file)s is not valid JSON at line %(line)s, column %(column)s: %(reason)s") % where) from None
    except (ValueError, RecursionError):
        raise Refused(_("%(file)s is not valid JSON.") % {"file": name}) from None


def answer_to(case: Any, translate: Callable[[str], str]) -> dict[str, Any]:
    try:
        if not isinstance(case, dict):
            raise Refusal("method", NOT_AN_OBJECT())
        method = get_method(case.get("method", ""))
        if "inputs" not in case:
            raise Refusal("inputs", REQUIRED())
        result = method.run(case["inputs"])
    except Refusal as refusal:
        return {"error": {"field": refusal.field, "message": refusal.note.worded(translate, _in_si)}}
    warnings = [{"code": note.code, "message": note.worded(translate, _in_si)} for note in result.notes]
    return {**result.outputs, "warnings": warnings}


def _in_si(key: str, value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.6g} {measure_of(key).symbol(SI)}".strip()
