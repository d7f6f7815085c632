"""One folder for each feature. Its `__init__` declares it, and all else follows from that.

A feature has some of `analysis`, `view`, `page`, `command` and `web`; see docs/extending.md.
"""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# By what people want to do. The pages of the first stand by themselves, and its first is home.
MENUS = ("", "Read", "Find connections", "See patterns", "Prepare", "Report")


@dataclass(frozen=True, kw_only=True)
class Feature:
    title: str
    icon: str = ""  # a Material icon
    menu: str | None = None  # one of MENUS, or None for a feature with no page
    position: int = 0  # in its menu
    kernels: tuple[str, ...] = ()  # modules whose `warm_up` the app calls as it starts
    # Hooks, by which others reach a feature without importing it. Each is a "module:name" inside
    # its folder, so that declaring one imports nothing.
    settings: str = ""  # the dataclass of its address, which `navigation.open_page` fills in
    entry: str = ""  # a function that takes up what another page hands over
    # By the label of its saved work: `(redactor, text) -> text`, less a removed collection's words.
    redactors: Mapping[str, str] = field(default_factory=dict)
    # By the label of its saved work, if the case has any: `(store) -> sentences` for a load to say.
    after_load: Mapping[str, str] = field(default_factory=dict)


@cache
def features() -> dict[str, Feature]:
    """By folder name, which is also the page's address."""
    names = (found.name for found in pkgutil.iter_modules(__path__) if found.ispkg)
    return {name: import_module(f"{__name__}.{name}").FEATURE for name in names}


def menus() -> dict[str, dict[str, Feature]]:
    """The features that have a page, in the order of the navigation."""
    ordered = sorted(features().items(), key=lambda item: item[1].position)
    listed = {menu: {name: one for name, one in ordered if one.menu == menu} for menu in MENUS}
    return {menu: pages for menu, pages in listed.items() if pages}


def pages() -> dict[str, Feature]:
    return {name: one for listed in menus().values() for name, one in listed.items()}


def parts(part: str) -> dict[str, ModuleType]:
    """Import one part, such as "command", of every feature that has it."""
    modules = {name: f"{__name__}.{name}.{part}" for name in features()}
    return {name: import_module(module) for name, module in modules.items() if find_spec(module)}


def load_hook(feature: str, hook: str) -> Any:
    return pkgutil.resolve_name(f"{__name__}.{feature}.{hook}")
