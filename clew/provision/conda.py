"""Fetches packages from conda-forge with py-rattler, which checks their hashes."""

import os
import shutil
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from clew.provision.cache import Report, locked
from graph.model.errors import ClewError
from graph.model.user_cache import cache_dir

if TYPE_CHECKING:
    from rattler import Gateway, RepoDataRecord
    from rattler.networking import Client

T = TypeVar("T")

_COMPLETE = ".complete"
_LOOKUP_LIMIT_S = 120
_DOWNLOAD_LIMIT_S = 3600


class FetchError(ClewError):
    """A download failed. The message is the cause; the caller adds what was wanted."""


def installed(name: str) -> Path | None:
    prefix = cache_dir() / name
    try:
        # An environment holds its own path, so one in a cache that has moved is made again.
        made_at = os.fsdecode((prefix / _COMPLETE).read_bytes())
        return prefix if prefix.samefile(made_at) else None
    except OSError:
        return None


def install(name: str, specs: list[str], what: str, report: Report) -> Path:
    """The environment `name` in the cache. It cannot be renamed, so a mark says it is complete."""
    prefix = cache_dir() / name

    async def solve() -> "list[RepoDataRecord]":
        import rattler

        return await rattler.solve(
            [_channel()],
            specs,
            gateway=_gateway(),
            virtual_packages=rattler.VirtualPackage.detect(),
        )

    async def link() -> None:
        import rattler

        await rattler.install(
            records,
            prefix,
            cache_dir=cache_dir() / "conda" / "packages",
            execute_link_scripts=False,
            show_progress=False,
            client=_client(),
        )

    with locked(prefix, what, report):
        if not installed(name):
            records = _run(solve, _LOOKUP_LIMIT_S)
            report(f"Fetching {what} from conda-forge ({megabytes(*records)} MB, once)")
            shutil.rmtree(prefix, ignore_errors=True)
            _run(link, _DOWNLOAD_LIMIT_S)
            (prefix / _COMPLETE).write_bytes(os.fsencode(prefix))
    return prefix


def releases(spec: str, platform: Literal["noarch", "linux-64"]) -> "list[RepoDataRecord]":
    """The packages that match `spec`, newest first."""

    async def query() -> "list[RepoDataRecord]":
        found = await _gateway().query([_channel()], [platform], [spec], recursive=False)
        return [record for records in found for record in records]

    records = _run(query, _LOOKUP_LIMIT_S)
    return sorted(records, key=lambda record: (record.version, record.build_number), reverse=True)


def unpack(record: "RepoDataRecord", folder: Path) -> None:
    """Download one package, without what it depends on, into `folder`."""

    async def download() -> None:
        from rattler.package_streaming import download_and_extract

        sha256, _ = await download_and_extract(_client(), record.url, folder, record.sha256)
        if record.sha256 and sha256 != record.sha256:
            raise FetchError(f"{record.file_name} does not have its published checksum")

    _run(download, _DOWNLOAD_LIMIT_S)


def megabytes(*records: "RepoDataRecord") -> int:
    return round(sum(record.size or 0 for record in records) / 1e6)


def _channel() -> str:
    return os.environ.get("CLEW_CONDA_CHANNEL") or "conda-forge"


def _client() -> "Client":
    from rattler.networking import Client, RetryMiddleware

    return Client([RetryMiddleware(2)])


def _gateway() -> "Gateway":
    from rattler import Gateway

    return Gateway(cache_dir=cache_dir() / "conda" / "index", client=_client())


def _run(work: Callable[[], Coroutine[Any, Any, T]], limit_s: float) -> T:
    import asyncio
    import threading
    from concurrent.futures import Future

    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(asyncio.run(asyncio.wait_for(work(), limit_s)))
        except BaseException as error:
            outcome.set_exception(error)

    # A thread, because the caller may have an event loop running, as a notebook has.
    threading.Thread(target=run, daemon=True).start()
    try:
        return outcome.result()
    except TimeoutError as error:
        raise FetchError(f"conda-forge did not answer in {limit_s / 60:.0f} minutes") from error
    except Exception as error:  # rattler's errors share no base class
        deepest = str(error).rpartition("Caused by:")[2]
        raise FetchError(" ".join(deepest.split())[:400].rstrip(".")) from error
