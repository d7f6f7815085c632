"""The command that clusters and orders the members of one domain."""

from typing import TYPE_CHECKING, Any

import click

from clew.cli import options
from clew.cli.output import print_csv, print_json, print_table, say
from clew.workspace import Workspace

if TYPE_CHECKING:
    from clew.features.matrix.analysis.results import ClusterMatrix


@options.command("clew matrix Keyword --min-support 5")
@click.argument("domain")
@click.option(
    "--measure",
    type=click.Choice(["together", "agreement", "threads"], case_sensitive=False),
    help="Count shared passages, votes cast alike, or mail threads in which both write. "
    "Default: agreement if the data are votes, else together.",
)
@click.option(
    "--min-support",
    type=click.IntRange(1),
    metavar="N",
    help="Only members with N documents, or votes cast. Default: chosen by Clew.",
)
@click.option(
    "--min-shared",
    type=click.IntRange(1),
    metavar="N",
    help="Count only pairs that share N or more, and leave out members with no such pair.",
)
@click.option("--clusters", is_flag=True, help="Give the matrix of clusters by clusters.")
@click.option(
    "--top",
    type=click.IntRange(1),
    metavar="N",
    help="Only the N with the most support. Default and limit: 5,000.",
)
@click.option("--through", metavar="DOMAIN", help="Compare by the members of this that both meet.")
@click.option("--votes", metavar="NAMES", help='Only these votes, as in "V1..V247,V300".')
@click.option(
    "--position",
    multiple=True,
    metavar="NAME",
    help="A role or value that is a vote, such as yea. Give two or more.",
)
@options.window_option
@options.tie_options
@options.scope_options
@options.output_options
def matrix(domain: str, form: str | None, clusters: bool, **given: Any) -> None:
    """Cluster the members of a domain, and order them so that like ones are neighbours.

    DOMAIN is an entity type (Person), a role, a document attribute, "documents", or "phrases" for
    key phrases from the text. The table gives the distance at which each member and the next fall
    into one cluster, so a large one is a border.

    Without --min-support, a member needs 1 document or, in a large domain, 2; a voter needs a
    quarter of the median of votes cast. The limit of --top falls as low as 2,000 for voters, and
    where most pairs meet. Where no two members share a window, they are compared as with --through.
    With --tie they are compared by their ties to each other, or else by whom both are tied to.

    Result: `{order, ids, support, measure, merges: [[a, b, distance, size]]}`. `merges` is a SciPy
    linkage whose leaf `i` is `order[i]`. With --clusters: `{order, members, ids, measure, values}`,
    where a value is the share of two clusters' pairs that meet, or their mean agreement.

    See docs/matrix.md.
    """
    from clew.features.matrix.analysis.results import ClusterMatrix

    found = Workspace(options.workspace_folder()).matrix(domain, clusters=clusters, **given)
    for note in found.notes:
        say(note)
    if isinstance(found, ClusterMatrix):
        _print_clusters(found, form)
        return
    merges = [[int(a), int(b), far, int(size)] for a, b, far, size in found.merges.tolist()]
    ends = list(range(len(found.order)))  # the last leaf of each node
    gaps = {}
    for left, right, distance, _ in merges:
        gaps[ends[left]] = distance
        ends.append(ends[right])
    rows = [
        {"name": name, "support": found.support[n], "distance_to_next": gaps.get(n)}
        for n, name in enumerate(found.order)
    ]
    if form == "json":
        lists = {key: getattr(found, key) for key in ("order", "ids", "support", "measure")}
        print_json({**lists, "merges": merges})
    elif form == "csv":
        named = (row | {"id": id} for row, id in zip(rows, found.ids, strict=True))
        print_csv(["id", "name", "support", "distance_to_next"], named)
    elif rows:
        print_table(rows)
    if not rows:
        say(f"Nothing of {domain} is left to cluster. Widen the scope, or lower a minimum.")


def _print_clusters(found: "ClusterMatrix", form: str | None) -> None:
    values = found.values.round(3).to_numpy().tolist()
    numbers = [str(n) for n in range(1, len(values) + 1)]
    rows = [
        {"cluster": n, "name": name, "size": len(own), **dict(zip(numbers, line, strict=True))}
        for n, name, own, line in zip(numbers, found.order, found.members, values, strict=True)
    ]
    if form == "json":
        lists = {key: getattr(found, key) for key in ("order", "members", "ids", "measure")}
        print_json({**lists, "values": values})
    elif form == "csv":
        print_csv(["cluster", "name", "size", *numbers], rows)
    elif rows:
        print_table(rows)
    if not rows:
        say("These form no cluster. Widen the scope, or lower a minimum.")


COMMANDS = (matrix,)
