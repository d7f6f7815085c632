"""Refuses what a newer Clew wrote, so that it is never misread or rewritten."""

from graph.model.errors import RefusedError


def check_format(what: str, version: int, known: int) -> None:
    """`what` starts the sentence: "This database", or a file's name."""
    if version > known:
        raise newer_format(what, f": it has format {version}, and this one reads up to {known}")


def newer_format(what: str, sign: str = "") -> RefusedError:
    return RefusedError(
        f"{what} comes from a newer Clew{sign}. Upgrade Clew to open it. Nothing was changed."
    )
