"""A load: files in, documents and entities out. Run again, it finishes what is left."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from clew.cluster.connection import connect
from clew.defaults import DEFAULT_MODEL
from clew.jobs import originals
from clew.jobs.crews import ClusterCrew, Crew, LocalCrew
from clew.jobs.interrupts import hearing_interrupts
from clew.jobs.pipeline import File, Pipeline
from clew.jobs.planning import Planner, shown
from clew.jobs.recorder import Recorder
from clew.jobs.request import LoadResult, Progress, Request
from clew.jobs.station import Model
from clew.jobs.tasks import Reading, describe_model
from clew.jobs.warning import Warnings
from graph.holdings import move
from graph.locking import writing
from graph.model.documents import make_id
from graph.model.errors import RefusedError, UnreadableError
from graph.resolve import resolve
from graph.server import count_cores
from graph.sources import Failure, read_fingerprints, read_sources
from graph.store import Store
from ingest import extract, options
from ingest.walk import Found, find_files

_OUTSIDE = "it is outside the folders that the browser may load from"


@dataclass(frozen=True)
class Host:
    """What a load is handed by the program that runs it."""

    find_model: Callable[[str], str]
    find_tesseract: Callable[[Callable[[str], None]], Path]  # runs in a worker, so must pickle
    report: Callable[[str], None] = lambda message: None
    progress: Callable[[Progress], None] = lambda progress: None
    scheduler: str | None = None  # the address of a Dask cluster that does the reading
    find_model_there: Callable[[str], str] = str  # runs on its workers, so must pickle
    folders: tuple[str, ...] | None = None  # real paths, outside which nothing may be read

    def may_read(self, path: str | Path) -> bool:
        """Asked as each file's turn comes, since a link may have changed while the load waited."""
        if self.folders is None:
            return True
        return any(map(Path(os.path.realpath(path)).is_relative_to, self.folders))


@dataclass(frozen=True)
class Checked:
    """A request that is known to make sense. Checking it needs no database."""

    request: Request
    reading: Reading
    files: list[Found]
    workers: int
    hire: Callable[[], Crew]

    def pipeline(self, stored: Callable[[list[str]], dict[str, str]]) -> Pipeline:
        return Pipeline(self.reading, workers=self.workers, hire=self.hire, stored=stored)


def check(request: Request, host: Host) -> Checked:
    if not request.paths:
        raise RefusedError("Name at least one file or folder to load.")
    if request.workers is not None and not 1 <= request.workers <= 256:
        raise RefusedError("--workers takes a number from 1 to 256.")
    if request.collection is not None and not request.collection.strip():
        raise RefusedError("--collection needs a name.")
    if (map_file := request.options.get("map")) and not host.may_read(map_file):
        raise RefusedError(f"Cannot read the map file {shown(map_file)}: {_OUTSIDE}.")
    read_options = options.read_options(**request.options)
    files = list(find_files(request.paths, read_options.excludes))
    if not files:
        places = ", ".join(map(shown, request.paths))
        but = " that --exclude lets through" if read_options.exclude else ""
        raise RefusedError(f"There are no files in {places}{but}.")
    model = request.model
    workers, hire = _choose_crew(model, host)
    extraction = make_id(model or "", describe_model(model), str(extract.RECIPE))
    reading = Reading(read_options, extraction, host.find_tesseract, request.password)
    return Checked(request, reading, files, request.workers or workers, hire)


def _choose_crew(model: str | None, host: Host) -> tuple[int, Callable[[], Crew]]:
    """How many can work at once, and who. A mistyped model is refused before any writing."""
    if not host.scheduler:
        find_model = cache(lambda: host.find_model(model) if model else None)
        if model != DEFAULT_MODEL:
            find_model()
        return min(count_cores(), 8), partial(LocalCrew, find_model)
    cluster = connect(host.scheduler)
    wanted = Model(model, describe_model(model), host.find_model_there) if model else None
    if model != DEFAULT_MODEL:
        with closing(ClusterCrew(cluster, wanted)) as crew:
            crew.check_model()
    return min(sum(cluster.threads().values()), 256), partial(ClusterCrew, cluster, wanted)


def load(store: Store, checked: Checked, host: Host) -> LoadResult:
    with hearing_interrupts(), writing(store, host.report):
        return _Load(store, checked, host).run()


class _Load:
    def __init__(self, store: Store, checked: Checked, host: Host) -> None:
        self._store, self._checked, self._host = store, checked, host
        self._known = read_sources(store)
        self._recorder = Recorder(store, checked.request, self._known, host.report)
        self._warnings = Warnings(host.report)
        self._moves: dict[str, list[str]] = defaultdict(list)
        self._started_at = time.monotonic()
        self._done_bytes = 0
        self._total_bytes = sum(_size(found) for found in checked.files)

    def run(self) -> LoadResult:
        store, recorder = self._store, self._recorder
        pipeline = self._checked.pipeline(lambda ids: read_fingerprints(store, ids))
        with recorder, pipeline:
            for step in pipeline.run(self._changed_files()):
                for message in step.messages():
                    self._warnings.add(message)
                recorder.add(step)
                self._done_bytes += step.file.size if step.last else 0
                self._show("Loading", step.chunk.position)
            recorder.flush()
        recorder.close()
        for collection, paths in self._moves.items():
            move(store, paths, collection)
        self._show("Joining names")
        for warning in resolve(store, lambda: self._show("Joining names")):
            self._warnings.add(warning)
        self._warnings.sum_up()
        originals.prune(store.folder, {source.hash for source in read_sources(store).values()})
        failed = tuple(sorted(recorder.failed, key=lambda failure: failure.source))
        return LoadResult(**recorder.counts, failed=failed, warnings=self._warnings.all)

    def _changed_files(self) -> Iterator[File]:
        reading = self._checked.reading
        how = repr(reading.options), *reading.options.exclude
        recipe = make_id(*how, reading.extraction, str(options.RECIPE))
        planner = Planner(self._checked.request, recipe, self._known)
        for found in self._checked.files:
            path = found.path
            try:
                if not self._host.may_read(path):
                    raise UnreadableError(_OUTSIDE)
                file = planner.plan(found)
            except UnreadableError as error:
                failure = Failure(shown(path), str(error))
                self._recorder.fail(path, planner.collection(path), [failure])
                continue
            source, before = file.source, self._known.get(file.source.path)
            if before and before.collection != source.collection:
                self._moves[source.collection].append(source.path)
            if before and replace(before, collection=source.collection, documents=0) == source:
                originals.keep(self._store.folder, path, source.hash)
                self._recorder.skip(before)
                self._done_bytes += file.size
                self._show("Loading")
            else:
                yield file

    def _show(self, stage: str, position: int = 0) -> None:
        documents = self._recorder.counts.total()
        done = min(self._done_bytes + position, self._total_bytes)
        elapsed_s = time.monotonic() - self._started_at
        self._host.progress(Progress(stage, documents, done, self._total_bytes, elapsed_s))


def _size(found: Found) -> int:
    try:
        return 0 if found.problem else found.path.stat().st_size
    except OSError:
        return 0
