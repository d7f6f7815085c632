"""A case handed on through the public names: restored, reported on, and backed up."""

import io
import json

import docx
import pytest

from clew import RefusedError, Workspace
from clew.cli.main import run

QUOTE = "Ann Lee met Bo Chan at Acme Ltd."


def test_an_open_workspace_sees_its_restore(folder, sample, tmp_path):
    case = Workspace(folder)
    assert case.restore(sample).documents == 5
    names = sorted(case.entities()["name"])
    made = case.backup(tmp_path / "a.clew")
    case.links(add=("Bo Chan", "owns", "Zephyr Co"))
    with pytest.raises(RefusedError, match="already holds work"):
        case.restore(made.path)
    assert len(case.links()) == 2
    assert case.restore(made.path, replace=True) == made
    assert len(case.links()) == 1
    assert sorted(case.entities()["name"]) == names


def test_the_command_writes_a_report_of_restored_findings(restored, folder, tmp_path, capsys):
    def export(name):
        path = tmp_path / name
        command = ["-w", str(folder), "export", "-o", str(path), "--title", "Harbour", "--json"]
        assert run(command) == 0
        assert json.loads(capsys.readouterr().out)["bytes"] == path.stat().st_size
        return path.read_bytes()

    word = docx.Document(io.BytesIO(export("a.docx")))
    texts = [export("a.html").decode(), export("a.md").decode()]
    for text in (*texts, "".join(word.element.itertext())):
        assert all(part in text for part in ("Harbour", "Ann met Bo", QUOTE))
        assert "A dead end" not in text
