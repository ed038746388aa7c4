"""The `integrity` command. A command's module is imported only when it is the one asked for."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from integrity.commands import Refused, tell
from integrity.home import data_home
from integrity.wording import LANGUAGES, _, translator


class Command(NamedTuple):
    module: str
    summary: str
    needs_database: bool = True


COMMANDS = {
    "demo": Command("demo", _("load the sample fleet, recompute, write the reports and serve")),
    "serve": Command("serve", _("serve your own records")),
    "calc": Command("calc", _("run a method on inputs in JSON, with no database"), needs_database=False),
    "verify": Command("verify", _("run the reference cases: expected against computed"), needs_database=False),
    "import": Command("import_records", _("bring in records from a spreadsheet")),
    "export": Command("export_records", _("write records to a spreadsheet")),
    "undo": Command("undo", _("undo an import")),
    "recompute": Command("recompute", _("bring the verdicts up to date with the records")),
    "status": Command("status", _("list the verdicts")),
    "what-if": Command("what_if", _("try other values on the stability of a stretch, storing nothing")),
    "defects": Command("defects", _("list a line's lowest safe pressure and its defects, most urgent first")),
    "compare": Command("compare", _("match the defects of two in-line runs")),
    "report": Command("report", _("write a period's report as PDF or Excel")),
    "reports": Command("reports", _("draft, check, issue and schedule numbered reports")),
    "failures": Command("failures", _("print the failure statistics, or write them as PDF or Excel")),
    "storm": Command("storm", _("rank the assets after a storm, and plan their inspections")),
    "metocean": Command("metocean", _("give a buoy's return-period waves and scatter, or adopt them for a field")),
    "spar": Command("spar", _("save the first size of a Spar, or copy a mooring line round its hull")),
    "found": Command("found", _("list the findings that stand on an asset")),
    "anomalies": Command("anomalies", _("list the open anomalies, or close one")),
    "due": Command("due", _("list the inspections that are due, and why")),
    "risk": Command("risk", _("place the assets on the risk matrix, with reasons")),
    "work-pack": Command("work_pack", _("write a planned inspection's pack, or its workbook to fill in")),
    "attach": Command("attach", _("attach photographs or documents to an inspection")),
    "user": Command("user", _("add a user, or change their roles, fields or password")),
    "backup": Command("backup", _("write everything to one file, while people go on working")),
    "restore": Command("restore", _("check a backup and bring it back")),
    "token": Command("token", _("make, list or revoke tokens for the API")),
    "worker": Command("worker", _("do the background work; serve starts one itself")),
}


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        # A Windows console in an old code page must not stop a command over a Greek letter.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    # The matrices are small: threads of the linear algebra only wait for each other, and for other workers' cores.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        return _dispatch(arguments) or 0
    except Refused as refusal:
        tell(f"integrity: {refusal}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        tell(f"integrity: {error.filename}: {error.strerror}" if error.filename else f"integrity: {error}")
    except KeyboardInterrupt:
        return 130
    return 2


def _dispatch(arguments: list[str]) -> int | None:
    common = argparse.ArgumentParser(add_help=False, allow_abbrev=False, prog="integrity")
    default_language = os.environ.get("INTEGRITY_LANGUAGE", "en")
    common.add_argument("--language", choices=LANGUAGES, type=str.lower, default=default_language)
    chosen, rest = common.parse_known_args(arguments)
    name = rest[0] if rest else "help"
    if name in ("help", "-h", "--help") and len(rest) < 2:
        print(_overview(chosen.language))
        return 0
    if name == "--version":
        from importlib.metadata import version

        print(version("offshore-integrity"))
        return 0
    if name not in COMMANDS:
        _start_django(chosen.language)
        _django_command(rest)
        return 0

    command = COMMANDS[name]
    if name == "demo":
        # The sample fleet never mixes with the user's own records, wherever those are kept.
        os.environ["INTEGRITY_HOME"] = str(data_home() / "demo")
        os.environ["INTEGRITY_SINGLE_USER"] = "true"
        for variable in ("DATABASE_URL", "REDIS_URL", "INTEGRITY_URL"):
            os.environ.pop(variable, None)
    if command.needs_database:
        _start_django(chosen.language)
    module = import_module(f"integrity.commands.{command.module}")
    summary = translator(chosen.language)(command.summary)
    parser = argparse.ArgumentParser(f"integrity {name}", description=summary, parents=[common])
    module.add_arguments(parser)
    options = parser.parse_args([*rest[1:], "--language", chosen.language])
    if not command.needs_database:
        return module.run(options)

    from integrity.database import opened_database

    with opened_database():
        return module.run(options)


def _overview(language: str) -> str:
    translate = translator(language)
    lines = [f"  {name:<11}{translate(command.summary)}" for name, command in COMMANDS.items()]
    closing = _("`integrity COMMAND --help` lists its options. Django's own, such as changepassword, work too.")
    usage = "usage: integrity COMMAND [--language {en,es,es-mx}] ..."
    return "\n".join([usage, "", *lines, "", translate(closing), f"INTEGRITY_HOME: {data_home()}"])


def _start_django(language: str) -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.utils import translation

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "integrity.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise Refused(error) from error
    translation.activate(language)


def _django_command(arguments: list[str]) -> None:
    from django.core.management import execute_from_command_line, get_commands
    from django.utils.translation import gettext

    from integrity.database import opened_database

    name = arguments[0]
    if name not in (*get_commands(), "help"):
        raise Refused(gettext("There is no command “%(name)s”. `integrity --help` lists them.") % {"name": name})
    migrates = name == "migrate" and not {"--plan", "--check", "--help", "-h"} & set(arguments)
    if migrates or name in ("createsuperuser", "changepassword", "shell", "runserver", "dumpdata", "loaddata"):
        with opened_database(to_migrate=migrates):
            execute_from_command_line(["integrity", *arguments])
    else:
        execute_from_command_line(["integrity", *arguments])
