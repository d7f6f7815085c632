"""ConceptMap's example: the Senate's first 247 votes of 2007."""

from benchmarks import convert_senate
from clew.core.corpus import load_corpus
from clew.features.matrix.analysis.builder import build_matrix
from clew.features.matrix.analysis.clusters import node_items
from clew.features.matrix.analysis.model import Counting
from clew.features.matrix.analysis.strips import strip_choices, strip_values

# The paper's fourteen, without Brownback and McCain, who were often absent.
MODERATES = {
    *("Snowe", "Collins", "Specter", "Smith", "Coleman", "Warner"),
    *("Domenici", "Murkowski", "Stevens", "Lugar", "Voinovich", "Hagel"),
}


def test_the_parties_split_with_the_moderates_next_to_the_democrats(
    shared, workspace, store, tmp_path, monkeypatch
):
    file = tmp_path / "senate.csv"
    stata = next((shared / "data" / "senate-2007").glob("*.dta"))
    monkeypatch.setattr("sys.argv", ["convert", str(stata), str(file), "--votes", "260"])
    convert_senate.main()
    workspace.ingest(file, map=file.with_suffix(".toml"), model="none")
    corpus = load_corpus(store)
    matrix = build_matrix(corpus, None, Counting(votes="V1..V247"))
    assert (matrix.domain.key, len(matrix), matrix.support.max()) == ("Senator", 99, 247)
    assert strip_choices(corpus, matrix)[0] == "party"

    party = strip_values(corpus, matrix, "party")
    halves = [node_items(matrix, int(node)) for node in matrix.linkage[-1, :2]]
    assert sorted(sorted(set(party[half])) for half in halves) == [
        ["Democrat", "Independent"],
        ["Republican"],
    ]
    surnames = [name.split()[0] for name in matrix.names]
    clusters = [{surnames[item] for item in node_items(matrix, node)} for node in range(197)]
    assert MODERATES in clusters
    order = matrix.order[:: -1 if party[matrix.order[0]] == "Republican" else 1]
    assert {surnames[item] for item in order[50:62]} == MODERATES
