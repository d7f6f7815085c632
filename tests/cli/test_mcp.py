"""`clew mcp`, through the SDK's client and one real server process."""

import json
import os
import subprocess
import sys
from pathlib import Path

import click
import psutil
import pytest
from anyio.from_thread import start_blocking_portal
from mcp import Client, StdioServerParameters

from clew import RefusedError, Workspace
from clew.cli import main as cli
from clew.cli import options
from clew.cli.mcp.answers import MAX_CHARACTERS, NOTICE, as_json, make_answer
from clew.cli.mcp.tools import Tool
from clew.cli.output import Collected
from clew.core.documents import choose_span
from graph.read.documents import Layout
from tests.support.cases import write, write_csv, write_tagged
from tests.support.database import empty

ROOT = Path(__file__).resolve().parents[2]
OWNS = "Ann Lee owns Acme Ltd."
# The real command line, but with a command that is careless of standard output.
NOISY = """
import os
from clew.cli import main, options, output

@options.read_only()
@options.command("")
def noisy():
    print("buffered", end="")
    os.write(1, b"unbuffered")
    output.print_json([])

main.clew.add_command(noisy)
main.main()
"""


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder, case = tmp_path_factory.mktemp("files"), Workspace(served_store.folder)
    memo = write_tagged(
        folder / "memos.jsonl", {"Memo": OWNS}, Person=["Ann Lee"], Organization=["Acme Ltd"]
    )
    report = write(folder / "report.txt", "Pier report\n\nAll is well.\fThe dredger sank.\fEnd.")
    case.ingest(memo, report, model=None, workers=1)
    rows = [("Acme Ltd", f"Firm {n} Ltd", n, "2024-03-01", f"Bill {n}") for n in range(1, 61)]
    table = write_csv(folder / "paid.csv", ("payer", "payee", "sum", "day", "note"), *rows)
    mapping = {"date": "day", "weight": "sum", "title": "note", "model": None, "workers": 1}
    case.ingest(table, entity=["payer:Organization", "payee:Organization"], **mapping)
    return case


class Assistant:
    def __init__(self, portal, client):
        self.portal, self.client = portal, client

    def start(self, tool, **arguments):
        return self.portal.start_task_soon(self.client.call_tool, tool, arguments)

    def call(self, tool, **arguments):
        result = self.start(tool, **arguments).result()
        assert not result.is_error, result.content
        assert json.loads(result.content[0].text) == result.structured_content
        return result.structured_content

    def refusal(self, tool, **arguments):
        result = self.start(tool, **arguments).result()
        assert result.is_error
        return result.content[0].text


@pytest.fixture(scope="module")
def assistant(case):
    arguments = ["-c", NOISY, "-w", str(case.path), "mcp"]
    server = StdioServerParameters(
        command=sys.executable, args=arguments, cwd=ROOT, env=dict(os.environ)
    )
    with (
        start_blocking_portal() as portal,
        portal.wrap_async_context_manager(Client(server, read_timeout_seconds=200)) as client,
    ):
        yield Assistant(portal, client)


def test_the_tools_are_the_marked_commands_without_what_writes(assistant):
    tools = {one.name: one for one in assistant.portal.call(assistant.client.list_tools).tools}
    wanted = (
        "stats collections entities search ask similar page notes ties connect timeline totals "
        "trail leads cypher places"
    )
    assert tools.keys() >= {*wanted.split()}
    assert tools.keys() - {"noisy"} == {one.name for one in options.READ_ONLY}
    assert not tools.keys() & {"ingest", "remove", "correct", "export", "backup", "screen", "links"}
    offered = {name for one in tools.values() for name in one.input_schema["properties"]}
    assert not offered & {"workspace", "csv", "scheduler", "reject", "confirm", "save", "timeout"}
    assert all(one.annotations.read_only_hint for one in tools.values())
    assert [name for name, one in tools.items() if "--" in one.description] == []
    totals = tools["totals"].input_schema
    assert totals["required"] == ["by"]
    assert totals["properties"]["compare"].items() >= {"type": "array", "maxItems": 2}.items()


def test_a_hit_leads_to_its_page(assistant):
    found = assistant.call("search", query="dredger")
    (hit,) = found["rows"]
    assert (found["notice"], hit["page"], found["cut"]) == (NOTICE, 2, [])
    (page,) = assistant.call("page", document=hit["id"], number=2)["rows"]
    assert (page["text"].strip(), page["pages"]) == ("The dredger sank.", 3)
    (rest,) = assistant.call("page", document=page["title"], start=page["end"])["rows"]
    assert (rest["text"].strip(), rest["page"]) == ("End.", 3)
    assert assistant.refusal("page", document=hit["id"], number=4) == (
        "There is no page 4: the document has 3 pages."
    )


def test_rows_are_those_of_the_command_and_their_documents_are_named(assistant, case, capsys):
    found = assistant.call("ties", name="Ann Lee", kind="owns", since=None)
    assert cli.run(["-w", str(case.path), "ties", "Ann Lee", "--kind", "owns", "--json"]) == 0
    assert found["rows"] == json.loads(capsys.readouterr().out)
    (tie,) = found["rows"]
    assert (tie["quote"], found["sources"][tie["document"]]["title"]) == (OWNS, "Memo")


def test_the_collections_name_their_columns(assistant):
    (paid,) = assistant.call("collections", collection=["paid"])["rows"]
    assert (paid["documents"], paid["first"], paid["currencies"]) == (60, "2024-03-01", ["none"])
    assert paid["ties"] == [["payer", "paid", "payee"]]
    payer = {"name": "payer", "type": "Organization", "values": 1, "commonest": ["Acme Ltd"]}
    assert [one for one in paid["columns"] if one["name"] == "payer"] == [payer]


def test_a_long_result_says_how_to_go_on(assistant):
    first = assistant.call("totals", by=["payee"])
    assert "`offset` 50" in first["cut"][0]
    rest = assistant.call("totals", by=["payee"], offset=50)
    assert [row["total"] for row in first["rows"] + rest["rows"]] == list(range(60, 0, -1))
    assert rest["cut"] == []


def test_a_value_is_never_an_option(assistant):
    assert assistant.refusal("ties", name="--help").startswith('There is no entity "--help".')
    assert assistant.refusal("timeline", names=["--csv"]).startswith('There is no entity "--csv".')
    assert len(assistant.call("search", query="-sank Ann")["rows"]) == 1


@pytest.mark.parametrize(
    ("tool", "arguments", "said"),
    [
        ("ties", {"reject": ["Ann Lee", "owns", "Acme Ltd"]}, 'There is no argument "reject".'),
        ("stats", {"workspace": "other"}, 'There is no argument "workspace".'),
        ("ingest", {}, 'There is no tool "ingest".'),
        ("search", {}, 'The argument "query" is missing.'),
        ("search", {"query": ["a", "b"]}, 'A value of "query" must be one text'),
        ("search", {"query": "a", "top": 0}, "0 is not in the range x>=1."),
        ("search", {"query": "a", "offset": -1}, "-1 is not in the range x>=0."),
        ("entities", {"type": "Persn"}, 'Did you mean "Person"?'),
        ("cypher", {"query": "MATCH (n) SET n.seen = true"}, "read"),
    ],
)
def test_a_wrong_call_is_a_tool_error(assistant, tool, arguments, said):
    assert said in assistant.refusal(tool, **arguments)


def test_calls_at_once_keep_apart_and_change_nothing(assistant, case, served_store):
    def everything():
        nodes = served_store.read("MATCH (n) RETURN labels(n), properties(n) ORDER BY elementId(n)")
        links = served_store.read("MATCH ()-[r]->() RETURN properties(r) ORDER BY elementId(r)")
        return nodes, links, sorted(path.name for path in case.path.iterdir())

    before = everything()
    others = [
        assistant.start("stats"),
        assistant.start("page", document="Memo"),
        assistant.start("connect", source="Ann Lee", target="Firm 7 Ltd"),
        assistant.start("timeline"),
        assistant.start("trail", name="Acme Ltd"),
        assistant.start("noisy"),
    ]
    calls = [assistant.start("cypher", query=f"RETURN {n} AS n") for n in range(8)]
    answers = [call.result().structured_content for call in calls]
    assert [one["rows"] for one in answers] == [[{"n": n}] for n in range(8)]
    assert {len(one["notes"]) for one in answers} == {1}
    assert [call.result().content for call in others if call.result().is_error] == []
    assert everything() == before
    (server,) = (one for one in psutil.Process().children() if NOISY in _arguments(one))
    assert [one for one in server.net_connections() if one.status == psutil.CONN_LISTEN] == []


def _arguments(process):
    return process.as_dict(["cmdline"])["cmdline"] or []


def test_a_command_that_is_wrongly_marked_still_cannot_write(case):
    tool = Tool(cli.clew.commands["ties"], options.ReadOnly((), ""))
    with pytest.raises(RefusedError, match="Only an editor"):
        tool.call(case.path, {"reject": ["Ann Lee", "owns", "Acme Ltd"]})


def test_a_new_option_is_offered_unless_it_takes_a_path():
    added = [["--depth"], ["--map"], ["--out"]]
    settings = [
        {"type": int, "help": "As --depth says."},
        {"metavar": "FILE"},
        {"type": click.Path()},
    ]
    params = [click.Option(flag, **own) for flag, own in zip(added, settings, strict=True)]
    offered = Tool(click.Command("new", params=params), options.ReadOnly((), "")).schema[
        "properties"
    ]
    assert list(offered) == ["depth", "offset"]
    assert offered["depth"] == {"type": "integer", "description": "As `depth` says."}


@pytest.mark.parametrize(
    "row",
    [{"text": '"' * 90_000}, {"list": list(range(9_000))}, {str(n): "x" * 99 for n in range(900)}],
)
def test_no_row_is_too_large_to_bound(row):
    output = Collected([row] * 60, [f"Part {n} of the index." for n in range(900)])
    answer = make_answer(output, offset=0, top=None, look_up=lambda ids: {})
    assert "[cut: " in as_json(answer["rows"][0])
    assert len(as_json(answer["rows"])) <= MAX_CHARACTERS
    assert len(as_json(answer["notes"])) < 2_500
    assert answer["notes"][-1] == "Part 899 of the index."
    assert f"`offset` {len(answer['rows'])}." in answer["cut"][0]


def test_a_text_without_pages_comes_in_whole_paragraphs():
    layout = Layout(length=20_000, row=None, paged=False, paragraphs=[3_000, 7_000, 9_000])
    spans = [choose_span(layout, 20_000, None, start) for start in (None, 7_000, 15_000)]
    assert spans == [(0, 7_000), (7_000, 15_000), (15_000, 20_000)]


def test_a_later_part_of_a_long_text_opens_at_its_own_first_page():
    layout = Layout(length=90, row=None, paged=True, pages=[0, 0, 40])
    assert [choose_span(layout, 90, number, None) for number in (None, 2, 4)] == [
        (0, 40),
        (0, 0),
        (40, 90),
    ]


def test_it_makes_no_workspace_and_says_how_to_get_the_extra(tmp_path, capsys, monkeypatch):
    assert cli.run(["-w", str(tmp_path / "none"), "mcp"]) == 2
    assert "There is no workspace at" in capsys.readouterr().err
    assert not (tmp_path / "none").exists()
    monkeypatch.setitem(sys.modules, "mcp", None)
    assert cli.run(["mcp"]) == 2
    assert "pip install --editable '.[mcp]'" in capsys.readouterr().err


def test_other_commands_do_not_import_the_sdk():
    script = "import sys, clew.cli.main; sys.exit(bool({'mcp', 'pandas'} & sys.modules.keys()))"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
