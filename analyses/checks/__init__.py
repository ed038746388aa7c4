"""Checks turn records into a method's inputs. Any module here that holds `CHECKS` is picked up."""

import pkgutil
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analyses.checking import Check


@cache
def all_checks() -> tuple["Check", ...]:
    """In the order in which they run: each after those that it builds on, and the closing ones last."""
    modules = (import_module(module.name) for module in pkgutil.iter_modules(__path__, f"{__name__}."))
    checks = {check.name: check for module in modules for check in getattr(module, "CHECKS", ())}
    order = TopologicalSorter({name: check.after for name, check in checks.items()}).static_order()
    return tuple(sorted((checks[name] for name in order), key=lambda check: check.closing))


def checks_for(asset_kind: str) -> list["Check"]:
    return [check for check in all_checks() if asset_kind in check.asset_kinds]


def check_named(name: str) -> "Check | None":
    return next((check for check in all_checks() if check.name == name), None)
