"""What a load passes over, and how much it says."""

import time
import zipfile

import pytest

from clew import RefusedError
from clew.cli import main as cli
from clew.loading.uploads import propose_collection
from clew.loading.warning_log import Warnings
from tests.support.cases import write, write_csv


def test_excluded_names_are_passed_over_in_folders_and_archives(workspace, store, tmp_path):
    def titles():
        return sorted(row["t"] for row in store.read("MATCH (d:Document) RETURN d.title AS t"))

    (tmp_path / "drafts").mkdir()
    for name in ("a.txt", "b.LOG", "drafts/c.txt"):
        write(tmp_path / name, f"The words of {name}")
    with zipfile.ZipFile(tmp_path / "box.zip", "w") as archive:
        for name in ("d.txt", "in/e.log", "drafts/f.txt"):
            archive.writestr(name, f"The words of {name}")
    assert workspace.ingest(tmp_path / "box.zip", model=None).added == 4
    result = workspace.ingest(tmp_path, model=None, exclude=["*.log", "drafts/"])
    assert (result.added, result.removed) == (1, 2)
    assert titles() == ["a.txt", "box.zip", "d.txt"]
    assert workspace.ingest(tmp_path / "b.LOG", model=None, exclude="*.log").added == 1
    with pytest.raises(RefusedError, match="that are not excluded"):
        workspace.ingest(tmp_path, model=None, exclude="*")
    with pytest.raises(RefusedError, match="without its folder"):
        workspace.ingest(tmp_path, model=None, exclude="drafts/*.txt")


def test_warnings_of_one_kind_are_counted_after_the_third_and_all_kept():
    told = []
    warnings = Warnings(told.append)
    alike = [f'/in/box.tar: mail/{n}.txt: it was left undated: "{n} Foo"' for n in range(5)]
    maps = [f"/in/{n}.csv: read with this map:\nversion = 1" for n in range(4)]
    for warning in (*alike, alike[0], *maps, "/in/a.pdf: page 3 is blank"):
        warnings.add(warning)
    warnings.sum_up()
    summary = "And 2 more like this: it was left undated: …"
    assert told == [*alike[:3], *maps, "/in/a.pdf: page 3 is blank", summary]
    assert len(warnings.all) == 10


def test_a_dry_run_shows_the_start_of_each_file(tmp_path, capsys):
    write_csv(tmp_path / "a.csv", ("who", "n"), *(("Ann Lee", n) for n in range(30)))
    write_csv(tmp_path / "b.csv", ("who", "n"), ("Bo Chan", 1))
    assert cli.run(["ingest", str(tmp_path), "--dry-run", "--entity=who:Person"]) == 0
    out, err = capsys.readouterr()
    assert (out.count("Ann Lee"), out.count("Bo Chan")) == (10, 1)
    assert "Showing 11 of 31 documents" in err


@pytest.mark.parametrize(
    ("names", "proposed"),
    [
        (["leak.tar.gz"], "leak"),
        (["reports/a.txt", "reports/old/b.txt"], "reports"),
        (["bank_2021.csv", "bank_2022.csv"], "bank"),
        (["memo1.txt", "memo2.txt"], "memo"),
        (["staff list.csv", "staff leave.csv"], "staff"),
        (["contract.pdf", "control.pdf"], None),
        (["cia9.txt", "fbi1.txt"], None),
    ],
)
def test_a_collection_is_named_after_what_its_files_share(names, proposed):
    assert propose_collection(names) == (proposed or time.strftime("Uploaded %Y-%m-%d"))
