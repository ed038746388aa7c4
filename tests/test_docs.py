"""The manual's links lead somewhere, and its list of the public surface is the code's."""

import inspect
import re
from pathlib import Path

import pytest

from analyses import methods
from analyses.checks import all_checks
from analyses.verdicts import Verdict
from assets import transfer

ROOT = Path(__file__).parents[1]
SURFACE = (ROOT / "docs" / "public-surface.md").read_text("utf-8")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def test_the_checks_methods_and_verdicts_are_those_listed():
    table = SURFACE.split("| Subject | Checks | Methods |")[1].split("\n\n")[0]
    checks, names = (
        {name for row in table.strip().splitlines() for name in re.findall(r"`(\w+)`", row.split("|")[column])}
        for column in (2, 3)
    )
    assert checks == {check.name for check in all_checks()}
    assert names == set(methods.method_names())
    assert ", ".join(f"`{name}`" for name in Verdict.values) in SURFACE


@pytest.mark.parametrize("package", [methods, transfer])
def test_each_public_name_is_listed_with_its_arguments(package):
    for name in package.__all__:
        if inspect.isfunction(public := inspect.unwrap(getattr(package, name))):
            bare = [each.replace(annotation=each.empty, default=each.empty) for each in arguments_of(public)]
            name += str(inspect.Signature(bare))
        assert f"`{name}`" in SURFACE


def arguments_of(function):
    return inspect.signature(function).parameters.values()


def test_the_listed_routes_answer(admin_client):
    routes = [route for route in re.findall(r"`(/[\w/]+)`", SURFACE) if "ID" not in route]
    assert len(routes) == 5
    assert {admin_client.get(route).status_code for route in routes} == {200}
