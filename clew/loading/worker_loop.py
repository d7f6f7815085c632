"""The loop of a worker process: it runs one generator at a time and sends back what it yields."""

import gc
import os
import threading
import time
from multiprocessing.connection import Connection

from graph.model.errors import ClewError, UnreadableError
from graph.model.gc import OBJECTS_PER_COLLECTION
from ingest.faults import describe_fault

_pipe: Connection | None = None


def interject(result: object) -> None:
    """Send a result from deep inside the running generator, where it cannot yield."""
    if _pipe:
        _pipe.send(("result", result))


def serve(descriptor: int) -> None:
    global _pipe
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    pipe = _pipe = Connection(descriptor)
    while True:
        try:
            function, arguments = pipe.recv()
        except (EOFError, OSError):
            os._exit(0)
        try:
            for result in function(*arguments):
                pipe.send(("result", result))
            pipe.send(("end", None))
        except ClewError as error:
            pipe.send(("error", error))
        except MemoryError:
            pipe.send(("error", UnreadableError("it needs more memory than this machine has")))
        except Exception as error:  # one input must cost only itself
            pipe.send(("error", UnreadableError(describe_fault(error))))


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.killpg(0, 9)  # a worker leads its own group, so this also ends programs that it started
