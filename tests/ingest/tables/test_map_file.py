import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graph.model.errors import RefusedError
from ingest.mapfile import format_map, load_map
from ingest.mapping import EntityMap, TableMap, WideMap

texts = st.text("aé \"'\\\n\r\t\0\x1a\x1b\x7f\x85\xa0.=#[😀", max_size=4).map(lambda one: f"x{one}")
maybe = st.none() | texts


def some(items, least=0):
    return st.lists(items, min_size=least, max_size=2).map(tuple)


types = st.sampled_from(["Person", "Vessel"])
roles = st.dictionaries(texts, texts, max_size=2).map(lambda one: tuple(one.items()))
tables = st.builds(
    TableMap,
    file=maybe,
    title=maybe,
    text=some(texts),
    header=st.none() | st.integers(0, 3),
    separator=st.sampled_from([None, "\t", "\x1f", "\x7f"]),
    entities=some(
        st.builds(EntityMap, some(texts, 1), types, maybe, maybe | st.just(""), some(texts))
    ),
    wide=some(st.builds(WideMap, some(texts, 1), types, maybe, roles)),
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(some(tables, 1))
def test_what_is_written_is_read_back(tmp_path_factory, entries):
    path = tmp_path_factory.getbasetemp() / "written.toml"
    path.write_bytes(format_map(*entries).encode())
    assert load_map(path) == entries


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('decimal = ";"', 'Table 2, decimal must be "." or ",".'),
        ("header = 0", "Table 2, header must be the number of the row"),
        ('encoding = "no"', 'Table 2, encoding cannot be "no". Use a name such as "cp1252".'),
        ("title = 3", "Table 2, title must be text that is not empty."),
        ('entities = [{ column = [], type = "Person" }]', "Table 2, Entity 1, column must be a"),
        ("wide = [{ zzz = 1 }]", 'Table 2, Wide 1 has the unknown key "zzz". Its keys are columns'),
    ],
)
def test_an_error_names_the_file_the_key_and_what_is_allowed(tmp_path, entry, message):
    path = tmp_path / "map.toml"
    path.write_text(f"version = 1\n[[tables]]\n[[tables]]\n{entry}")
    with pytest.raises(RefusedError) as error:
        load_map(path)
    assert str(error.value).startswith(f"{path}: {message}")
