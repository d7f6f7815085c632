"""The public surface is kept from release to release. surface.txt records it."""

import json
from pathlib import Path

import numpy as np
import pytest

import clew.mining
from clew.cli import main as cli
from tests.support import surface
from tests.support.cases import write_csv

RECORD = Path(__file__).with_name("surface.txt")


def recorded(kind):
    lines = (line.partition(": ") for line in RECORD.read_text().splitlines())
    own = (line for line in lines if line[0].partition(" ")[0] == kind)
    return {(owner, item) for owner, _, items in own for item in items.split()}


def check(kind, described):
    now = {(owner, item) for owner, items in described for item in items}
    kept = recorded(kind)
    assert kept
    assert not sorted(kept - now), "These were public, and must keep working."
    if kind != "address":  # a view gains settings freely, and an older address still opens
        assert not sorted(now - kept), "New and public: add these to surface.txt."


@pytest.mark.parametrize(
    ("kind", "describe"),
    [
        ("python", surface.python_names),
        ("command", surface.commands),
        ("route", surface.routes),
        ("environment", surface.variables),
        ("address", surface.addresses),
    ],
)
def test_names_arguments_flags_and_routes_stay(kind, describe):
    check(kind, describe())


def test_what_the_algorithms_return_stays():
    matrix = np.array([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    found = clew.mining.closed_biclusters(matrix)
    results = {
        "closed_biclusters": found,
        "closed_biclusters[0]": found[0],
        "cocluster": clew.mining.cocluster(matrix),
        "foil_cluster": clew.mining.foil_cluster(matrix),
    }
    check("mining", ((f"mining {name}", surface.parts(one)) for name, one in results.items()))


def test_the_columns_and_keys_of_results_stay(workspace, tmp_path, capsys):
    rows = [
        (payer, payee, len(payer) * len(payee), f"2024-03-0{len(payer)}", "For the pier")
        for payer in ("Ann Lee", "Bo Chan", "Cy Young")
        for payee in ("Acme", "Zephyr")
    ]
    file = write_csv(tmp_path / "paid.csv", ("payer", "payee", "sum", "day", "note"), *rows)
    table = write_csv(tmp_path / "t.csv", ("n", "a", "b"), ("x", 1, 5), ("y", 2, 3), ("z", 4, 4))
    entities = ["payer:Person", "payee:Organization"]
    mapping = {"entity": entities, "date": "day", "weight": "sum", "title": "note", "model": None}
    results = {
        "ingest(dry_run)": workspace.ingest(file, **mapping, dry_run=True),
        "ingest": workspace.ingest(file, **mapping),
    }
    # With one argument list for Python and the terminal, since they are to be alike.
    calls = {
        "stats": (),
        "collections": (),
        "failures": (),
        "entities": (),
        "search": ("Acme",),
        "connect": ("Ann Lee", "Bo Chan"),
        "biclusters": ("payer", "payee"),
        "chains": ("payer", "payee", "documents"),
        "leads": (),
        "timeline": (),
        "threads": (),
        "places": (),
        "forage": ("Acme",),
        "suggestions": (),
        "links": (),
        "decisions": (),
        "grid": (),
        "flows": ("payer", "payee"),
        "trail": ("Ann Lee",),
        "matrix": ("payer",),
        "project": (str(table),),
        "backup": (str(tmp_path / "case.clew"),),
    }
    printed = {}
    for name, arguments in calls.items():
        results[name] = getattr(workspace, name)(*arguments)
        if not hasattr(results[name], "columns"):  # a table is printed with its columns as keys
            assert cli.run(["-w", str(workspace.path), name, *arguments, "--json"]) == 0
            printed[name] = json.loads(capsys.readouterr().out)
    results["page"] = workspace.page(results["search"]["id"][0])
    results["export"] = workspace.export(tmp_path / "case.graphml")
    results["correct"] = workspace.correct("hide", "Zephyr")
    results["remove"] = workspace.remove("paid")
    check("result", ((f"result {name}", surface.parts(one)) for name, one in results.items()))
    check("json", ((f"json {name}", surface.parts(one)) for name, one in printed.items()))
