"""Starts the processes: Neo4j's password tool, the server and its supervisor."""

import fcntl
import os
import secrets
import socket
import subprocess
import sys
import threading
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from graph.model.errors import ClewError
from graph.model.files import open_private, write_text
from graph.server import home as files
from graph.server.diagnosis import explain
from graph.server.home import Record
from graph.server.process import marker
from graph.server.settings import Settings, write_configuration

_JAVA_FLAGS = (
    "--add-opens=java.base/java.nio=ALL-UNNAMED",
    "--add-opens=java.base/java.io=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
    "--enable-native-access=ALL-UNNAMED",
    "-Dio.netty.tryReflectionSetAccessible=true",
    "-Dlog4j2.disable.jmx=true",
    "-Djdk.nio.maxCachedBufferSize=1024",
    "-Dfile.encoding=UTF-8",
    "-XX:+ExitOnOutOfMemoryError",
)
# The optimising compiler needs a core of its own for the first minutes. With few cores it takes
# more from a load than it gives back, and so do G1's concurrent threads.
_FEW_CORES = 3
_FOR_FEW_CORES = ("-XX:TieredStopAtLevel=1", "-XX:ReservedCodeCacheSize=160m", "-XX:+UseParallelGC")
_FOR_MANY_CORES = (
    "-XX:+UseG1GC",
    # Much of a start goes on compiling code that never runs again. Hot code still gets there.
    "-XX:Tier3InvocationThreshold=1000",
    "-XX:Tier3MinInvocationThreshold=500",
    "-XX:Tier3CompileThreshold=8000",
    "-XX:Tier4InvocationThreshold=60000",
    "-XX:Tier4MinInvocationThreshold=8000",
    "-XX:Tier4CompileThreshold=150000",
    "-XX:Tier4BackEdgeThreshold=300000",
)

# The supervisor must import this very copy of `graph`, whatever the caller's folder holds.
_SUPERVISE = (
    "import sys; sys.argv[1] in sys.path or sys.path.insert(0, sys.argv[1]); "
    "from graph.server.supervisor import supervise; supervise(sys.argv[2])"
)


@dataclass(frozen=True)
class Runtime:
    java: Path  # the executable
    lib: Path  # the folder of Neo4j's jars


def java_environment() -> dict[str, str]:
    """This process's environment, with a locale under which Java can open non-ASCII paths."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
    return kept | {"LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"}


def free_port(preferred: int = 0) -> int:
    """A port that is free now. Keeping the last one lets open drivers survive a restart."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", preferred))
        except (OSError, OverflowError, TypeError):
            probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def start_server(home: Path, runtime: Runtime, settings: Settings, port: int) -> Record:
    """Start Neo4j and return without waiting for it. The caller holds the control lock."""
    write_configuration(home, settings, port)
    (home / "logs").mkdir(mode=0o700, exist_ok=True)
    _ensure_password(home, runtime)
    record = Record(home=str(home), token=secrets.token_hex(8), port=port, idle_s=settings.idle_s)
    files.write_record(home, record)
    command = [
        *_java(runtime),
        *(_FOR_FEW_CORES if count_cores() <= _FEW_CORES else _FOR_MANY_CORES),
        f"-Xms{settings.heap_bytes >> 21}m",
        f"-Xmx{settings.heap_bytes >> 20}m",
        marker(record),
        "org.neo4j.server.CommunityEntryPoint",
        f"--home-dir={home}",
        f"--config-dir={home / 'conf'}",
        "--console-mode",
    ]
    with open_private(home / files.CONSOLE_LOG) as log:
        pid = _detach(command, home / files.SERVER_LOCK, log, java_environment())
    record = replace(record, pid=pid)
    files.write_record(home, record)
    return record


def start_supervisor(home: Path) -> None:
    root = Path(__file__).resolve().parents[2]
    command = [sys.executable, "-P", "-c", _SUPERVISE, str(root), str(home)]
    (home / "logs").mkdir(mode=0o700, exist_ok=True)
    with open_private(home / "logs" / "supervisor.log") as log:
        _detach(command, home / files.SUPERVISOR_LOCK, log, dict(os.environ))


def _java(runtime: Runtime) -> list[str]:
    return [str(runtime.java.absolute()), *_JAVA_FLAGS, "-cp", str(runtime.lib.absolute() / "*")]


def count_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _detach(command: list[str], lock: Path, log: IO[bytes], env: dict[str, str]) -> int:
    """Run a command in a session of its own, holding `lock` for as long as it lives."""
    lock.unlink(missing_ok=True)  # a predecessor that is still leaving keeps the old file
    descriptor = files.open_lock(lock)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            cwd=lock.parent,
            env=env,
            pass_fds=[descriptor],
            start_new_session=True,
            umask=0o077,
        )
    finally:
        os.close(descriptor)
    threading.Thread(target=child.wait, daemon=True).start()  # leaves no zombie
    return child.pid


def _ensure_password(home: Path, runtime: Runtime) -> None:
    path = home / files.PASSWORD
    initial = home / "data" / "dbms" / "auth.ini"
    if path.exists() and initial.exists():
        path.chmod(0o600)  # a copy or an archive may have widened it
        return
    if not path.exists():
        write_text(path, secrets.token_hex(24))
    # Arguments in a file stay out of the process list.
    arguments = home / "conf" / "arguments"
    write_text(
        arguments, f"org.neo4j.cli.AdminTool dbms set-initial-password {path.read_text().strip()}"
    )
    try:
        done = subprocess.run(
            [*_java(runtime), "-XX:TieredStopAtLevel=1", "@conf/arguments"],
            cwd=home,
            env=java_environment() | {"NEO4J_HOME": str(home), "NEO4J_CONF": str(home / "conf")},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
            umask=0o077,
        )
    finally:
        arguments.unlink(missing_ok=True)
    if done.returncode:
        (home / files.CONSOLE_LOG).write_bytes(done.stdout)
        raise ClewError(explain(home))
