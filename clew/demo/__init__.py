"""The fictional demo case, and the options with which the ordinary ingest loads it."""

from dataclasses import dataclass
from pathlib import Path

__all__ = ["LOADS", "DemoLoad"]

_CASE = Path(__file__).parent / "case"


@dataclass(frozen=True, kw_only=True)
class DemoLoad:
    """One run of `clew ingest`. Each field after `path` is the option of that name."""

    path: Path
    collection: str
    entity: tuple[str, ...] = ()  # each is "COLUMN:TYPE"
    id: str | None = None
    title: str | None = None
    text: str | None = None
    date: str | None = None
    weight: str | None = None


LOADS: tuple[DemoLoad, ...] = (
    DemoLoad(path=_CASE / "reports", collection="reports"),
    DemoLoad(
        path=_CASE / "payments.csv",
        collection="payments",
        entity=("payer:Organization", "payee:Organization", "payee_account:Account"),
        id="payment",
        title="memo",
        date="date",
        weight="amount",
    ),
    DemoLoad(
        path=_CASE / "calls.csv",
        collection="calls",
        entity=("caller:Phone", "called:Phone"),
        id="call",
        title="call",
        date="time",
        weight="minutes",
    ),
)
