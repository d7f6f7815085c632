"""What the guard refuses from the text alone."""

import pytest

from graph.console.guard import check_text
from graph.model.errors import RefusedError

HIDDEN = "RETURN [x IN [1] | COLLECT {{ {} }}]"


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("LOAD CSV FROM $file AS row RETURN row", "LOAD CSV"),
        ("load /* ' */ // \"\r csv FROM $file AS row RETURN row", "LOAD CSV"),
        ("LOAD\u00a0CſV FROM $file AS row RETURN row", "LOAD CSV"),
        (HIDDEN.format("LOAD CSV FROM $file AS row RETURN row"), "LOAD CSV"),
        (r"WITH 'a\\' AS `'` LOAD CSV FROM $file AS row RETURN '\''", "LOAD CSV"),
        (r"WITH 1 AS `a\` LOAD CSV FROM $file AS `row` RETURN 1", "LOAD CSV"),
        (r"\u004cOAD CSV FROM $file AS row RETURN row", "escape"),
        (r"WITH 'a\u0027 AS a LOAD CSV FROM $file AS row RETURN \u0027'", "escape"),
        (r"// \u000a LOAD CSV FROM $file AS row RETURN row", "escape"),
        (r"LOAD\u00a0CSV FROM $file AS row RETURN row", "backslash"),
        ("CALL dbms.listConfig()", "dbms.listConfig is not allowed"),
        ("CALL db.clearQueryCaches", "db.clearQueryCaches is not allowed"),
        ("CALL `db` . /**/ `stats`.collect('QUERIES')", "db.stats.collect is not allowed"),
        ("CALL db.labels.more()", "db.labels.more is not allowed"),
        ("CALL with.plugin()", "with.plugin is not allowed"),
        (HIDDEN.format("CALL db.ping() YIELD success RETURN success"), "db.ping is not allowed"),
        ("RETURN apoc.cypher.runFirstColumnSingle('RETURN 1', {})", "function apoc"),
        ("RETURN [1][0..`apoc`.date.x()]", "function apoc.date.x"),
        ("RETURN apoc.coll.sort([1])", "function apoc.coll.sort"),
        ("RETURN string.evaluate('1')", "function string.evaluate"),
        ("RETURN coll.sort.more([1])", "function coll.sort.more"),
        ("RETURN coll.sort([plugin.run()])", "function plugin.run"),
        ("CALL coll.sort([1])", "procedure coll.sort"),
        ('RETURN s"a {plugin.run()}"', "interpolated"),
        ("RETURN S'{ 'a' + plugin.run() }'", "interpolated"),
        ("SHOW SETTINGS", "administer"),
        ("TERMINATE TRANSACTIONS 'none'", "administer"),
        ("USE system SHOW USERS", "administer"),
        ("PROFILE RETURN 1", "cannot start with PROFILE"),
        ("RETURN 1; RETURN 2", "more than one statement"),
        (" // nothing\n;", "empty"),
        ("MATCH (n)\nRETURN 'open", "line 2, column 8 is never closed"),
        ("RETURN " + "([" * 26 + "1" + "])" * 26, "over 50 deep"),
        ("RETURN 1" + " " * 100_000, "limit is 100,000"),
    ],
    ids=lambda value: value[:30],
)
def test_text_that_does_more_than_read_is_refused(query, message):
    with pytest.raises(RefusedError, match=message):
        check_text(query)


@pytest.mark.parametrize(
    "call",
    [
        "coll.distinct(coll.flatten([[1], [1]]))",
        "coll.indexOf(coll.insert(coll.remove([1, 2], 0), 0, 3), 3)",
        "COLL.MAX(coll.sort([2, 1])) - coll.min([1])",
        "string.indexOf(string.regexReplace(string.join(['a'], ''), 'a{2}', 'b'), 'b')",
        "uuid.mostSignificantBits(uuid()) + uuid.leastSignificantBits(uuid())",
        "vector_norm(vector([1], 1, INTEGER), EUCLIDEAN)",
    ],
)
def test_the_built_in_functions_of_cypher_25_pass(call):
    assert check_text(f"RETURN {call}") is None
