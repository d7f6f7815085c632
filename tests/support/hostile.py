"""Names that would act as HTML, Markdown, a formula, Cypher or a search if not kept as text."""

from tests.support.cases import write_csv

HOSTILE = [
    "<img src=/fetched onerror=alert(1)>",
    "![a](/fetched) **b** :smile: $c$",
    "=O'Hara\"}) DETACH DELETE n //",
    "title:(x AND y)~2 [a TO",
]


def load_hostile(case, folder):
    """Four rows that join two guests to two items, in a collection named like the second guest."""
    odd = [
        (who, what, who, "odd", "2020-02-20", spot)
        for who, spot in zip(HOSTILE, ("48.85, 2.35", "41.89, 12.48"), strict=False)
        for what in HOSTILE[2:]
    ]
    headings = ("who", "what", "title", HOSTILE[1], "day", "coordinates")
    table = write_csv(folder / "odd.csv", headings, *odd)
    entity = ["who:Guest", "what:Item"]
    case.ingest(table, entity=entity, title="title", date="day", collection=HOSTILE[1], model=None)
