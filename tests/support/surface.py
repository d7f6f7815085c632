"""Describes the public surface as it is now: for each owner, such as a command, what it has."""

import dataclasses
import inspect
import re
from pathlib import Path

import click
import pandas as pd

import clew
import clew.mining
from clew import features
from clew.cli import main as cli

ROOT = Path(clew.__file__).resolve().parent.parent


def python_names():
    methods = [name for name in dir(clew.Workspace) if not name.startswith("_")]
    yield "python clew", clew.__all__
    yield "python clew.mining", clew.mining.__all__
    yield "python Workspace", [*methods, *{"__enter__", "__exit__"} & {*dir(clew.Workspace)}]
    yield "python Workspace()", _arguments(clew.Workspace)
    for name in methods:
        if callable(method := getattr(clew.Workspace(), name)):
            yield f"python Workspace.{name}()", _arguments(method)
    for name in clew.mining.__all__:
        yield f"python clew.mining.{name}()", _arguments(getattr(clew.mining, name))


def _arguments(function):
    """`1.name` may be given first, `name` only by keyword. A default is part of the promise."""
    from clew.core.scope import ScopeOptions

    for place, one in enumerate(inspect.signature(function).parameters.values(), 1):
        default = "" if one.default is one.empty else f"={one.default!r}"
        if one.kind is one.VAR_KEYWORD:
            yield from ScopeOptions.__annotations__
        elif one.kind is one.KEYWORD_ONLY:
            yield one.name + default
        else:
            yield f"{place}.{'*' * (one.kind is one.VAR_POSITIONAL)}{one.name}{default}"


def commands():
    yield "command clew", [*cli.clew.commands, *_flags(cli.clew)]
    for name, command in cli.clew.commands.items():
        yield f"command {name}", _flags(command)


def _flags(command):
    """`[X]` may be left out, `X...` repeats, and `--flag=` takes a value."""
    arguments = [one for one in command.params if isinstance(one, click.Argument)]
    for place, one in enumerate(arguments, 1):
        name = one.name.upper() + "..." * (one.nargs < 0)
        yield f"{place}.{name}" if one.required else f"{place}.[{name}]"
    for one in (one for one in command.params if one not in arguments):
        for flag in (*one.opts, *one.secondary_opts):
            yield flag + "=" * (not one.is_flag) + "..." * one.multiple
        yield from (f"{one.opts[-1]}={choice}" for choice in getattr(one.type, "choices", ()))


def routes():
    from clew.app.auth import providers

    pages = list(features.pages())
    served = [name for name in pages if (ROOT / "pages" / f"{name}.py").is_file()]
    yield "route pages", [f"/{name}" for name in served]
    yield "route home", pages[:1]
    posts = providers.PasswordProvider.routes | providers.OidcProvider.routes
    yield "route sign-in", [f"{method}:{path}" for method, path in posts]


def variables():
    """Those that the source spells out as a whole string, as it does to read one."""
    names = set()
    for package in ("clew", "graph", "ingest", "mining"):
        for path in (ROOT / package).rglob("*.py"):
            names.update(re.findall(r'"((?:CLEW|NEO4J)_[A-Z0-9_]+)"', path.read_text("utf-8")))
    yield "environment", names - {"NEO4J_CONF"}  # which Clew sets for its server, and never reads


def addresses():
    """The fields of a page's address, which bookmarks and findings keep."""
    from clew.app import state
    from clew.app.url_state import Section
    from clew.app.views.contract import View

    sections = {one.name: one.kind for one in (state.CASE, state.SCOPE, state.SELECTION)}
    for page in features.parts("page").values():
        found = vars(page).values()
        sections |= {one.name: one.kind for one in found if isinstance(one, Section)}
        sections |= {one.name: one.settings for one in found if isinstance(one, View)}
    for name, kind in sections.items():
        yield f"address {name}", [field.name for field in dataclasses.fields(kind)]


def parts(result):
    """A table's columns, or an object's keys or attributes with the columns of its tables."""
    if isinstance(result, pd.DataFrame):
        return list(result.columns)
    if isinstance(result, list):
        return list(result[0]) if result and isinstance(result[0], dict) else []
    if not isinstance(result, dict):
        result = {name: getattr(result, name) for name in dir(result) if name[0] != "_"}
    tables = (name for name, value in result.items() if isinstance(value, pd.DataFrame | list))
    # The columns of a matrix's values are its members' names.
    inner = (f"{name}.{one}" for name in tables if name != "values" for one in parts(result[name]))
    return [*result, *inner]
