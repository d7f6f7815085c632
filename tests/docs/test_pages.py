"""The manual's links lead somewhere, and it names all that is public and nothing that is gone."""

import inspect
import os
import pkgutil
import re
from urllib.parse import urlsplit

import pytest

import clew
import clew.mining
from clew.cli.main import clew as group
from clew.features import MENUS, pages
from docs.reference import SHARED, shared_options
from tests.docs import labels, manual
from tests.docs.manual import PAGES, ROOT
from tests.docs.unrun import UNRUN, excuse

SOURCE = [
    path
    for folder in ("clew", "graph", "ingest", "mining", "pages", "scripts")
    for path in (ROOT / folder).rglob("*.py")
]

# Bold words that are no label.
EMPHASIS = {
    "A load",
    "Mining",
    "Chance",
    "Passages",
    "The evidence needed",
    "Scaling",
    "Set up a sign-in first",
}
# Labels that the code puts together, or that come from an analysis.
COMPOSED = {"Save SVG", "Save PNG", "Merge … sure addresses", "Merge … ticked", "Sign out"}
COMPOSED |= {"Other clusters", "Fewest passages"}


def targets(page):
    """Each link within the project, as (path from the root, anchor)."""
    addresses = (urlsplit(link) for link in manual.links(page))
    return [
        (os.path.normpath(f"{page}/../{to.path}") if to.path else page, to.fragment)
        for to in addresses
        if not to.scheme
    ]


def flags(command):
    return {flag for option in command.params for flag in option.opts if flag.startswith("--")}


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text))


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files_and_headings(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in targets(page)
        if not (ROOT / path).exists() or (anchor and anchor not in manual.anchors(path))
    ]
    assert broken == []


def test_the_readme_lists_every_page_of_the_manual_and_of_the_app():
    assert set(PAGES) - {path for path, _ in targets("README.md")} == {"README.md"}
    linked = re.findall(r"\[(.*?)\]\(", manual.section("README.md", "## Manual"))
    titles = {one.title for one in pages().values()}
    assert titles - {name for names in linked for name in names.split(", ")} == set()


def test_every_picture_is_shown_and_made_by_the_script():
    from docs.screenshots import PICTURES

    made = {f"docs/images/{name}.png" for name in PICTURES}
    assert {f"docs/images/{path.name}" for path in (ROOT / "docs/images").iterdir()} == made
    assert {path for page in PAGES for path, _ in targets(page) if path.endswith(".png")} == made


def test_the_pages_that_the_code_names_exist():
    files = [*SOURCE, ROOT / "Makefile", ROOT / "docker/compose.yaml"]
    named = {n for path in files for n in re.findall(r"docs/[\w-]+\.md", path.read_text("utf-8"))}
    assert named
    assert named - set(PAGES) == set()


def test_the_files_and_benchmarks_that_the_manual_names_exist():
    text = "\n".join(map(manual.text, PAGES))
    paths = re.findall(r"[` ]((?:clew|graph|ingest|mining|tests|benchmarks)/[\w./-]*[\w/])", text)
    paths += [f"benchmarks/{name}.py" for name in re.findall(r"-m benchmarks\.(\w+)", text)]
    assert paths
    # These two are a backup's members, and NAME stands for a new view's.
    paths = [path for path in paths if not re.search(r"NAME|^graph/\w+\.jsonl", path)]
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_modules_and_functions_that_the_manual_names_exist():
    text = "\n".join(map(manual.text, PAGES))
    names = set(re.findall(r"`((?:clew|graph|ingest|mining)(?:\.\w+)+)", text)) - {"clew.toml"}
    assert names
    for name in sorted(names):
        pkgutil.resolve_name(name)


def test_the_options_that_the_reference_leaves_out_of_each_command_are_explained():
    shared = {one.opts[0] for some in SHARED.values() for one in shared_options(some)}
    explained = manual.section("docs/commands.md", "## Shared by the commands")
    assert shared - flags_in(explained) == set()


@pytest.mark.parametrize("page", PAGES)
def test_commands_that_are_shown_but_not_run_have_such_options(page):
    shown = [part.content for part in manual.inline(page, "code_inline")]
    shown += [" ".join(words) for words in manual.shell_commands(page) if excuse(words)]
    for line in shown:
        if found := re.search(r"(?:^|app )clew ([a-z]+)(.*)", line):
            assert found[1] in group.commands, line
            assert flags_in(found[2]) <= flags(group.commands[found[1]]), line


def test_no_reason_for_leaving_a_command_out_is_stale():
    used = {excuse(words) for page in PAGES for words in manual.shell_commands(page)}
    assert set(UNRUN) - used == set()


def test_each_exported_name_is_documented():
    assert [name for name in clew.__all__ if f"`{name}`" not in manual.text("docs/python.md")] == []
    for name in clew.mining.__all__:
        (shown,) = re.findall(rf"`{name}\((.*?)\)`", manual.text("docs/mining.md"))
        arguments = inspect.signature(getattr(clew.mining, name)).parameters
        assert re.findall(r"(?:^|, )(\w+)", shown) == list(arguments)


def test_the_settings_are_those_that_the_code_reads():
    code = "\n".join(path.read_text("utf-8") for path in SOURCE)
    listed = manual.section("docs/deployment.md", "## Settings")
    assert set(re.findall(r"\bCLEW_\w+", listed)) == set(re.findall(r"\bCLEW_\w+", code))


def test_the_controls_that_the_manual_names_are_in_the_app():
    """Short words in bold are labels. A path through menus has › between them."""
    known = labels.app_labels() | set(MENUS) | EMPHASIS | COMPOSED
    missing = [
        (page, label)
        for page in PAGES
        for words in re.findall(r"\*\*([^*\[.\n]{1,40})\*\*", manual.text(page))
        for label in words.split(" › ")
        if labels.bare(label) not in known
    ]
    assert missing == []


def test_a_comment_or_a_part_of_a_sentence_is_no_label():
    python = '"""Undo"""\nst.button(f"Kept ({n})", help="Press Stop")  # "Drop"'
    js = '/** "Undo" */ button(`Kept (${n})`, "Press Stop"); // "Drop"'
    for found in (labels.python_strings(python), labels.js_strings(js)):
        assert {labels.bare(one) for one in found if one} == {"Kept", "Press Stop"}
