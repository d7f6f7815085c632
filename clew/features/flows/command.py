"""The command that clusters a weighted relation."""

from typing import TYPE_CHECKING, Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame, print_json, say
from clew.workspace import Workspace

if TYPE_CHECKING:
    import pandas as pd

_WEIGHTS = ["left_weight", "right_weight", "inside"]


@options.command("clew flows payer payee --k 6 --open 2")
@click.argument("left")
@click.argument("right")
@click.option(
    "--k", type=int, metavar="N", help="At most N clusters, up to 100. Default: chosen by Clew."
)
@click.option(
    "--weight",
    metavar="COLUMN",
    help='A column of numbers, or "count". Default: the rows\' weights, if most have one.',
)
@click.option(
    "--method",
    type=click.Choice(["links", "series"], case_sensitive=False),
    default="links",
    help="Cluster by who is linked (the default), or by like time series.",
)
@click.option(
    "--open",
    multiple=True,
    metavar="CLUSTER",
    help="Cluster this one afresh: 2, or one side, as left:2. Repeat it to go deeper.",
)
@click.option("--seed", type=click.IntRange(0), default=0, metavar="N", help="Default: 0.")
@click.option("--renamings", is_flag=True, help="List the likely renamings, not the clusters.")
@options.window_option
@options.tie_options
@options.scope_options
@options.output_options
def flows(left: str, right: str, renamings: bool, form: str | None, **given: Any) -> None:
    """Cluster a weighted relation, such as who pays whom.

    A side is an entity type (Person), a role (a column given to --entity), a document attribute,
    or "documents". With --tie, only such ties count, from LEFT to RIGHT. --csv lists every member,
    with its cluster and total. In long documents, two types must by default share a sentence.

    Result: `{k, modularity, strength, total, unit, currency, clusters: [{cluster, name, left,
    right, left_weight, right_weight, inside, left_ids, right_ids, remainder}]}`, with names
    heaviest first and the weight `inside` each cluster. A last entry with `remainder` is no
    cluster, but whoever is in none; `k` counts it. `strength` is 1 for perfect clusters.
    In CSV, partners outside an opened cluster are cluster 0. With --renamings: `[{old, new,
    status, names, partners, shared, before, after, side, old_id, new_id}]`.

    See docs/flows.md.
    """
    found = Workspace(options.workspace_folder()).flows(left, right, **given)
    if renamings:
        empty = "No name that stops is like one that starts, with like partners."
        print_frame(found.renamings, form, readable=_renaming, empty=empty)
        return
    for note in found.notes:
        say(note)
    empty = f"Nothing relates {left} to {right}. Widen the scope, or choose other sides."
    if form == "json":
        keys = ("k", "modularity", "strength", "total", "unit", "currency")
        totals = {key: getattr(found, key) for key in keys}
        print_json({**totals, "clusters": found.clusters.to_dict("records")})
        if not found.k:
            say(empty)
    elif form == "csv":
        members = found.members
        print_frame(
            members.assign(currency=found.currency) if found.currency else members,
            form,
            empty=empty,
        )
    else:
        clusters = found.clusters
        if (clusters[_WEIGHTS] % 1 == 0).all(axis=None):
            clusters = clusters.assign(**{key: clusters[key].map(int) for key in _WEIGHTS})
        print_frame(clusters, form, readable=_readable, empty=empty)
        if found.k:
            from clew.core.currencies import format_amount

            total = format_amount(found.total, found.currency)
            say(f"Total {found.unit}: {total}. Modularity: {found.modularity:.3f}.")


def _renaming(row: Row) -> Row:
    return {key: row[key] for key in ("side", "old", "new", "status", "before", "after")}


def _readable(row: Row) -> Row:
    return {
        "cluster": row["cluster"],
        "left": len(row["left"]),
        "right": len(row["right"]),
        **{key: row[key] for key in (*_WEIGHTS, "name")},
    }


@options.read_only(hint="The `page` of any row shows its table's columns.")
@options.command("clew totals --by Owner --by Party --having Democrat --having Republican")
@click.option(
    "--by",
    multiple=True,
    required=True,
    metavar="DOMAIN",
    help='A column, an entity type, "paid by", "paid to", or year, quarter, month, week or day. '
    "Give it up to three times.",
)
@click.option(
    "--weight", metavar="COLUMN", help='A column of numbers, or "count". Default: the amounts.'
)
@click.option(
    "--having",
    multiple=True,
    metavar="MEMBER",
    help="Only those with rows for this member of the last --by. Repeated, with each of them.",
)
@click.option(
    "--compare",
    nargs=2,
    metavar="BEFORE AFTER",
    help="Two periods, each as 2020, 2020-Q1, 2020-03 or 2018..2020.",
)
@click.option("--pivot", is_flag=True, help="A column for each member of the last --by.")
@options.top_option
@options.scope_options
@options.output_options
def totals(form: str | None, **given: Any) -> None:
    """Add up rows by one to three domains or periods, each currency apart.

    Result: a row for each combination and currency, with a key for each --by, then `currency`,
    `total` and `rows`. With --compare the last two give way to `before`, `after`, `change` and
    `status`. --top is for each currency.

    See docs/totals.md.
    """
    table = Workspace(options.workspace_folder()).totals(**given)
    if form is None:
        table = _in_words(table)
    print_frame(table, form, empty="No rows are left to add up. Widen the scope.")


def _in_words(table: "pd.DataFrame") -> "pd.DataFrame":
    """Whole amounts without cents, and no column for a currency that nothing has."""
    sums = table.select_dtypes(float)
    if (sums.fillna(0) % 1 == 0).all(axis=None) and (sums.abs().fillna(0) < 2**53).all(axis=None):
        table = table.astype(dict.fromkeys(sums, "Int64"))
    return table if table["currency"].count() else table.drop(columns="currency")


@options.read_only()
@options.command('clew trail "Alderton Harbor Authority" --steps 3')
@click.argument("name")
@click.option("--back", is_flag=True, help="Follow where the money came from.")
@click.option("--steps", type=int, default=4, metavar="N", help="Up to 10. Default: 4.")
@click.option(
    "--rule",
    type=click.Choice(["pro-rata", "fifo", "lifo"], case_sensitive=False),
    default="pro-rata",
    help="A payment draws evenly on all that its payer holds (the default), on the oldest money "
    "first, or on the newest.",
)
@click.option("--strict", is_flag=True, help="Only where the dates prove the order.")
@click.option(
    "--rows", is_flag=True, help="List the payments, with the part of each that is traced."
)
@options.top_option
@options.scope_options
@options.output_options
def trail(name: str, form: str | None, **given: Any) -> None:
    """Follow money from a party or one payment, in time order.

    NAME is a party, an account or its holder, or a payment's id or title. A route's amount went
    all that way and no further, so no money is listed twice. Without --top, the 50 largest are.

    Result: `[{entities, documents, amount, currency, first, last, end, assumed, holders,
    entity_ids}]`. `end` is stayed, returned, undated or cut, and `assumed` says that dates leave
    the order open. With --rows: `[{step, date, payer, payee, paid, traced, currency, assumed,
    title, document}]`.

    See docs/money.md.
    """

    def readable(row: Row) -> Row:
        if given["rows"]:
            return {**row, "assumed": "yes" if row["assumed"] else ""}
        held = zip(row["entities"], row["holders"], strict=True)
        end = "began" if given["back"] and row["end"] == "stayed" else row["end"]
        return {
            **{key: row[key] for key in ("amount", "currency", "first", "last")},
            "payments": len(row["documents"]),
            "end": end + ", order assumed" * row["assumed"],
            "route": " → ".join(f"{holder} ({one})" if holder else one for one, holder in held),
        }

    table = Workspace(options.workspace_folder()).trail(name, **given)
    print_frame(table, form, readable=readable, empty="There is no trail.")


COMMANDS = (flows, totals, trail)
