"""Finishes a change whose process died, the next time that anyone opens the workspace."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from graph.db.lock import BusyError, writing
from graph.db.schema import read_marker
from graph.db.store import Store
from graph.model.errors import ClewError
from graph.model.rights import open_to_viewers

Report = Callable[[str], None]

_RETRY_S = 60


@dataclass(frozen=True)
class Step:
    is_due: Callable[[Store], bool]  # asked on every use, so it must be cheap
    finish: Callable[[Store, Report], None]  # runs with the writer's lock held, perhaps twice


@dataclass
class _Turns:
    """Threads wait for the one that is recovering, so that none shows half a change."""

    lock: threading.RLock = field(default_factory=threading.RLock)
    not_before: float = 0


def _resolve(store: Store, report: Report) -> None:
    from graph.resolve.resolver import resolve

    report("Finishing a change that was interrupted.")
    resolve(store)


def _finish_removal(store: Store, report: Report) -> None:
    from clew.loading.removal.steps import finish

    finish(store, report)


def finish_erasure(store: Store, report: Report) -> None:
    """For a writer that may have waited for a removal that then died. Hold `writing`.

    Else a backup would hold the text, and the next use would remove what a load had just added.
    """
    if read_marker(store).removing:
        from clew.loading.removal.steps import erase

        erase(store, report)


STEPS = (
    Step(lambda store: read_marker(store).removing, _finish_removal),
    Step(lambda store: read_marker(store).unresolved, _resolve),
)

_turns: dict[Store, _Turns] = defaultdict(_Turns)


def recover(store: Store, report: Report) -> None:
    """A change whose writer is alive is left to it. One that cannot be finished blocks no read."""
    if not any(step.is_due(store) for step in STEPS):
        return
    turns = _turns[store]
    with turns.lock:
        if time.monotonic() < turns.not_before:
            return
        try:
            with open_to_viewers(), writing(store, report, wait=False):
                for step in STEPS:
                    if step.is_due(store):
                        step.finish(store, report)
        except BusyError:
            pass
        except ClewError as error:
            turns.not_before = time.monotonic() + _RETRY_S
            report(f"A change that was interrupted cannot be finished yet. {error}")
