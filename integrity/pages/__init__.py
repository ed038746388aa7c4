"""Pages beside the admin's own. A module's `urlpatterns` are served under /admin/, and its `MENU` joins the sidebar."""

import pkgutil
from functools import cache
from importlib import import_module
from types import ModuleType


@cache
def page_modules() -> list[ModuleType]:
    return [import_module(module.name) for module in pkgutil.iter_modules(__path__, f"{__name__}.")]
