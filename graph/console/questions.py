"""Example queries that put an investigator's questions to the ties."""

from graph.console.catalogue import literal, quoted
from graph.model.wording import shorten

_NAME = 40  # characters of one in a title

Example = tuple[str, str]  # a title and a query


def ask_owners(payer: str) -> Example:
    return (
        f"Who owns or runs those that {shorten(payer, _NAME)} paid?",
        f"MATCH (payer:Entity {{name: {literal(payer)}}})\n"
        "MATCH path = (payer)-[:PAID]->(firm)<-[:OWNS|RUNS]-(owner)\nRETURN path LIMIT 100",
    )


def ask_totals(key: str, currency: str) -> Example:
    """`key` is the property that holds the currency's total."""
    total, unit = f"p.{quoted(key)}", f", {literal(currency)} AS currency" * bool(currency)
    return (
        f"Who paid whom the most{f', in {currency}' * bool(currency)}?",
        f"MATCH (a)-[p:PAID]->(b) WHERE {total} > 0\n"
        f"RETURN a AS left, b AS right, {total} AS weight{unit}\nORDER BY weight DESC LIMIT 50",
    )


def ask_ties(name: str) -> Example:
    return (
        f"What is {shorten(name, _NAME)} tied to?",
        f"MATCH path = (:Entity {{name: {literal(name)}}})-[tie]-(:Entity)\n"
        "WHERE tie.origin IS NOT NULL\nRETURN path ORDER BY tie.support DESC LIMIT 25",
    )


def ask_sentences(name: str) -> Example:
    return (
        f"What is written about {shorten(name, _NAME)}?",
        f"MATCH (:Entity {{name: {literal(name)}}})<-[m:MENTIONS]-(d:Document)\n"
        "RETURN d AS document, d.date AS date,\n"
        "       CASE WHEN m.start IS NOT NULL THEN substring(d.text, m.start, m.length)\n"
        "            ELSE left(d.text, 500) END AS sentence\nORDER BY date LIMIT 50",
    )


POSTS = (
    "Who works where, and what says so?",
    "MATCH (person)-[post:RUNS|WORKS_FOR|MEMBER_OF]->(body)\n"
    "RETURN person, type(post) AS kind, body, post.title AS title, post.status AS status,\n"
    "       post.quote AS quote\nORDER BY post.support DESC LIMIT 100",
)
FAMILIES = (
    "Who is related to whom?",
    "MATCH path = ()-[:RELATIVE_OF]->()\nRETURN path LIMIT 100",
)
CONTACTS = (
    "Who contacted whom most often?",
    "MATCH (a)-[c:CONTACTED]->(b)\n"
    "RETURN a AS left, b AS right, c.support AS weight\nORDER BY weight DESC LIMIT 50",
)
KEPT = {  # by the label of what they ask about
    "Bundle": (
        "Who is in the kept groups?",
        "MATCH (b:Bundle)-[h:HAS]->(member)\n"
        "RETURN b.name AS kept, h.side AS side, member\nORDER BY b.kept DESC, kept, side",
    ),
    "Chain": (
        "Where do the kept chains lead?",
        "MATCH path = (c:Chain)-[step:HAS]->(:Bundle)-[:HAS]->()\n"
        "RETURN path ORDER BY c.kept DESC, step.position",
    ),
    "NamedSet": (
        "Who is in the sets, clusters and metanodes that are kept?",
        "MATCH (s:NamedSet)-[:HAS]->(member)\nRETURN s.name AS kept, member LIMIT 5000",
    ),
}
SHARED = (
    "Who shares a phone, an account or an address?",
    "MATCH (detail:!Location)<-[tie:USES|BASED_IN]-(user)\nWITH detail, tie ORDER BY user.name\n"
    "WITH detail, collect(tie) AS ties WHERE size(ties) > 1\n"
    "RETURN detail, ties ORDER BY size(ties) LIMIT 25",
)
