"""Says who did something and when, and what to keep when two people wrote at once."""

from datetime import UTC, datetime

BOTH_KEPT = "Someone else changed this note while you wrote. Both versions are in it now."


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def credit(who: str | None, when: str | None) -> str:
    """Such as `ann, 2026-03-01 09:30 UTC`. Older work has no author."""
    return ", ".join(filter(None, (who, when and f"{when[:16].replace('T', ' ')} UTC")))


def keep_both(held: str, mine: str, *, was: str) -> str:
    """The text to store, where `was` is what the writer started from and `held` is stored now."""
    if held in (was.strip(), mine, ""):
        return mine
    return f"{held}\n\n{mine}".strip()
