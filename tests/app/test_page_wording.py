"""Nothing that a page can show names a flag, and only a terminal's work names a command.

Most refusals are hard to provoke, so this reads the source: it follows every name from the pages
to the functions, classes and constants that they use, and looks at the strings in those.
"""

import ast
import io
import re
from pathlib import Path

import pytest

from clew.features.load.page.wording import reword
from graph.model.errors import RefusedError
from graph.model.gc import seldom_collecting
from graph.model.notes import Cap, Note, Remedy, Setting, command_notes, for_page, page_notes
from ingest.options import ReadOptions
from ingest.read import read_stream

ROOT = Path(__file__).parents[2]
FLAG = re.compile(r"(?<![\w-])(--[a-z{]|-w\b)")
COMMAND = re.compile(r"(?<![\w.-])clew [a-z]")
SETTING = re.compile(r"(?i:\bmap file|\btoml\b)|\b[a-z_]+ = [\"\d]|\bCLEW_[A-Z]")
# Pages, and what they run by name: background jobs, the report writers, and all of `ingest`, so
# that a new reader counts however it is found.
PAGES = re.compile(
    r"(clew\.(app(?!\.server)|features\.\w+\.(page|view)|loading\.background|exports\.report)"
    r"|ingest)\b"
)
# These write another program's arguments, style sheets or ISO dates.
NOT_MESSAGES = (
    *("clew.exports.importer", "clew.provision.maven", "clew.provision.tesseract"),
    *("graph.server.launch", "ingest.documents.ocr", "graph.model.types.dates"),
    "clew.app.auth.templates",
)
# How these start. They refuse options that only the command and Python pass.
NEVER_FROM_A_PAGE = (
    *("--workers takes", "--collection needs", "--entity takes", "--{} {}"),
    *("--table goes with", "--scheduler", "--tie takes"),
)
LOADING = re.compile(r"(ingest|clew\.(loading|backup|features\.load))\b")
# How these start. They are about a map file that someone gave, or asks for.
ABOUT_A_MAP_FILE = (
    *("The map file {} cannot", "Cannot read the map file", "Download as a map file", "Map file"),
    *("Read as “Map file”", 'given on the first line, as "version = 1"', "cell values with their"),
)
# What only a terminal can do: mend the server, restore, open the demo, write too large a file.
TERMINAL_WORK = re.compile(r"clew (doctor|stop|restore|demo|backup|export --format \{\} -o)")


def read_modules():
    paths = [path for top in ("clew", "graph", "ingest") for path in (ROOT / top).rglob("*.py")]
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
            path.read_bytes()
        )
        for path in paths
    }


def dotted(node):
    if isinstance(node, ast.Attribute):
        return f"{dotted(node.value)}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else "?"


def strings(node):
    """An f-string is one string, with `{}` for each value. Docstrings are not shown."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    children = ast.iter_child_nodes(node)
    if isinstance(node, ast.JoinedStr):
        yield "".join(one.value if isinstance(one, ast.Constant) else "{}" for one in node.values)
        children = (one for one in node.values if not isinstance(one, ast.Constant))
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    for child in children:
        yield from strings(child)


def reachable_strings(modules, is_start):
    """Each string, with its module, in what the starting modules use. A class counts whole."""
    defined, imported = {}, {}
    for module, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                for one in node.names:
                    imported[f"{module}.{one.asname or one.name}"] = f"{node.module}.{one.name}"
        for node in tree.body:
            targets = getattr(node, "targets", [getattr(node, "target", node)])
            names = [node.name] if hasattr(node, "name") else bound(targets)
            for name in names or [f"line {node.lineno}"]:
                defined.setdefault(f"{module}.{name}", (module, []))[1].append(node)

    waiting = [name for name, (module, _) in defined.items() if is_start(module)]
    seen = set(waiting)
    while waiting:
        module, nodes = defined[waiting.pop()]
        for node in nodes:
            yield from ((module, text) for text in strings(node))
            for use in ast.walk(node):
                if isinstance(use, ast.Name | ast.Attribute):
                    name = module
                    for part in dotted(use).split("."):
                        name += f".{part}"
                        while imported.get(name, name) != name:
                            name = imported[name]
                    if name in defined and name not in seen:
                        seen.add(name)
                        waiting.append(name)


def bound(targets):
    names = (one for target in targets for one in ast.walk(target) if isinstance(one, ast.Name))
    return [one.id for one in names if isinstance(one.ctx, ast.Store)]


def names_the_terminal(text):
    text = TERMINAL_WORK.sub("", text)
    return bool(FLAG.search(text) or COMMAND.search(text))


@pytest.fixture(scope="module")
def found():
    with seldom_collecting():
        return set(reachable_strings(read_modules(), PAGES.match))


def test_no_message_that_reaches_a_page_names_a_flag_or_a_command(found):
    assert any("is not a {} that Clew can read" in text for _, text in found)  # deep in a load
    assert not [
        (module, text)
        for module, text in sorted(found)
        if module not in (Remedy.__module__, *NOT_MESSAGES)
        and not text.startswith(NEVER_FROM_A_PAGE)
        and names_the_terminal(text)
    ]


def test_no_message_of_a_load_names_a_map_file_or_a_variable(found):
    assert not [
        (module, text)
        for module, text in sorted(found)
        if LOADING.match(module) and " " in text and SETTING.search(text)
        if not text.startswith(ABOUT_A_MAP_FILE)
    ]


def test_a_proposed_mapping_is_told_in_the_words_of_the_form(tmp_path):
    table = io.BytesIO(b"payer,payee,day,amount\nAcme Ltd,Brio Ltd,2021-03-15,5\n")
    list(read_stream("a.csv", table, ReadOptions(), warn=(warnings := []).append))
    assert SETTING.search(warnings[0])
    assert reword(tmp_path, warnings[0]).split("\n")[1:] == [
        "Names: payer (Organization); payee (Organization)",
        "Date: day",
        "Amount: amount",
        "Each row says: payer paid payee",
    ]


def test_the_search_follows_imports_and_passes_over_what_only_commands_use():
    sources = {
        "page": "def show():\n    from kit import rules\n    rules.check(3)",
        "kit.rules": "from kit.words import HINT as H\ndef check(n): fail(f'{n} is odd. {H}')\n"
        "def parse(): fail('--json')",
        "kit.words": "HINT = 'Give --top'",
    }
    modules = {name: ast.parse(source) for name, source in sources.items()}
    found = dict(reachable_strings(modules, lambda module: module == "page"))
    assert found == {"kit.rules": "{} is odd. {}", "kit.words": "Give --top"}


def test_every_remedy_and_setting_has_words_for_the_page_even_inside_another_message():
    for remedy in Remedy:
        error = RefusedError(Note("It failed.", remedy))
        assert names_the_terminal(str(error)) or SETTING.search(str(error))
        assert for_page(f"a.csv: {error}") == f"a.csv: It failed. {remedy.page}".strip()
        assert not names_the_terminal(remedy.page) and not SETTING.search(remedy.page)
    for setting in Setting:
        assert not names_the_terminal(for_page(setting.takes("a number")))


def test_a_cap_names_its_flag_only_for_the_command_and_is_silent_if_nothing_was_cut():
    cap = Cap(200, 3412, "groups", "most surprising first", remedy=Remedy.TOP)
    notes = [cap, Cap(5, 5, "types"), Cap(3, None, "paths"), cap]
    said, paths = "Showing 200 of 3,412 groups, most surprising first.", "Showing 3 of the paths."
    assert command_notes(notes) == (f"{said} --top gives more.", paths)
    assert page_notes(notes) == (said, paths)


@pytest.mark.parametrize(
    "reason",
    [
        "it is locked with a password. Give it with --password",
        "the password does not open it. Give another with --password",
        'row 2, column "day": it may be March or April. Give --date-format dmy or mdy',
        'column "day" holds "x", which is not a date that Clew can read. Check --date-format',
        'column "sum" holds "x", which is not a number that Clew can read. Check --weight',
        "--cites needs --id, the column that holds the values it refers to",
        "a watch list is plain text. For a spreadsheet, use --entity",
    ],
)
def test_failures_that_workspaces_have_stored_are_worded_for_the_page(reason):
    assert not names_the_terminal(for_page(reason))


def test_a_flag_in_a_users_own_text_is_left_alone():
    assert for_page('There is no entity "--top".') == 'There is no entity "--top".'
