"""Which model reads a document, what it records, and when it is read again."""

from pathlib import Path

import pytest

from ingest.recognisers.catalogue import ENGLISH, cached_at
from tests.support.cases import write
from tests.support.models import cache_pipeline, real

BERT = f"{ENGLISH}@d1a3e8f"
TEXTS = {
    "en": "On Monday, Maria Gonzalez flew to Lisbon, where she met some of the people she knew.",
    "de": "Jens Ohl hat gestern beschlossen, dass die Zahlungen an den Lieferanten nicht mehr "
    "geleistet werden, weil die Rechnungen offenbar gefälscht waren.",
    "it": "Il consiglio ha deciso ieri che i pagamenti al fornitore non saranno più effettuati, "
    "perché le fatture di Ugo Neri erano false.",
}


def readers(store):
    rows = store.read("MATCH (d:Document) RETURN d.language AS language, d.read_by AS model")
    return {row["language"]: row["model"] for row in rows}


@pytest.fixture
def add_english(tmp_path, monkeypatch):
    """Empties the cache. What it gives puts the default model there."""
    found = Path(real(ENGLISH))
    monkeypatch.setenv("CLEW_CACHE", str(tmp_path / "cache"))
    (tmp_path / "cache" / "models").mkdir(parents=True)
    return lambda: cached_at(ENGLISH).symlink_to(found)


def test_each_document_is_read_by_a_model_for_its_language(workspace, store, tmp_path, add_english):
    add_english()
    cache_pipeline("de_core_news_md", PER="Jens Ohl")
    cache_pipeline("xx_ent_wiki_sm", PER="Ugo Neri")
    files = [write(tmp_path / f"{code}.txt", text) for code, text in TEXTS.items()]
    (warning,) = workspace.ingest(files, workers=1, no_fetch=True).warnings
    assert "'it' is read by the multilingual model" in warning
    assert readers(store) == {
        "en": BERT,
        "de": "de_core_news_md@0.0.0",
        "it": "xx_ent_wiki_sm@0.0.0",
    }
    assert set(workspace.entities(type="Person").name) == {"Maria Gonzalez", "Jens Ohl", "Ugo Neri"}


def test_a_fixed_model_reads_every_language_and_says_so(workspace, tmp_path, monkeypatch):
    monkeypatch.setenv("CLEW_MODEL", real(ENGLISH))
    (warning,) = workspace.ingest(write(tmp_path / "de.txt", TEXTS["de"]), workers=1).warnings
    assert "in the language 'de', but the model reads 'en'" in warning


@pytest.mark.parametrize("again", ["ingest", "reread"])
def test_a_stand_in_gives_way_once_the_model_is_there(
    workspace, store, tmp_path, add_english, again
):
    cache_pipeline("en_core_web_md", PERSON="Maria Gonzalez")
    path, options = write(tmp_path / "en.txt", TEXTS["en"]), {"workers": 1, "no_fetch": True}
    run = workspace.reread if again == "reread" else lambda **given: workspace.ingest(path, **given)
    assert "en_core_web_md reads in its place" in workspace.ingest(path, **options).warnings[0]
    assert (run(**options).unchanged, readers(store)) == (1, {"en": "en_core_web_md@0.0.0"})
    add_english()
    result = run(**options)
    assert (result.updated, result.warnings, readers(store)) == (1, (), {"en": BERT})


@pytest.mark.parametrize(
    "older",
    ["s._recipe = 'old'", "s._choices = null, s._recipe = '6dd1afba77fc69252b69'"],
    ids=["with stored choices", "format 1"],
)
def test_a_new_version_renames_nothing_until_a_reread(workspace, store, tmp_path, caplog, older):
    real(ENGLISH)
    workspace.ingest(path := write(tmp_path / "en.txt", TEXTS["en"]), workers=1)
    store.write(f"MATCH (s:Source)-->(d) SET {older}, d._print = 'old', d.read_by = 'old'")
    with caplog.at_level("INFO"):
        assert workspace.ingest(path).unchanged == 1
    assert "1 unchanged file stays as it is. `clew reread`" in caplog.text
    assert readers(store) == {"en": "old"}
    assert (workspace.reread(workers=1).updated, readers(store)) == (1, {"en": BERT})
