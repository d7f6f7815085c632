"""Has Maven copy an artifact and all it needs into a folder, through the user's own mirrors."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from clew.provision import conda
from clew.provision.cache import Report, fill
from clew.provision.java import Java, probe
from clew.provision.trust import write_trust_store
from graph.model.user_cache import cache_dir
from graph.server import java_environment

_GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
_OLDEST = (3, 6, 3)  # what that plugin asks for
_LIMIT_S = 3600
_POM = """<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>clew</groupId><artifactId>runtime</artifactId><version>1</version>
  <packaging>pom</packaging>
  <dependencies><dependency>
    <groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version>
  </dependency></dependencies>
</project>
"""


def find_maven(java: Java | None) -> Path | None:
    """A Maven that is recent enough and runs on `java`; with no Java, any Maven."""
    for found in (shutil.which("mvn"), _launcher(cache_dir() / "maven")):
        if found and (java is None or _is_fit(Path(found), java)):
            return Path(found).absolute()
    return None


def ensure_maven(java: Java, report: Report) -> Path:
    if found := find_maven(java):
        return found

    def build(scratch: Path) -> Path:
        # Maven is Java and a shell script, so this build serves platforms that have none.
        records = conda.releases("maven >=3.9,<4", "linux-64")
        if not records:
            raise conda.FetchError("conda-forge has no Maven 3.9")
        report(f"Fetching Maven from conda-forge ({conda.megabytes(records[0])} MB, once)")
        conda.unpack(records[0], scratch / "maven")
        return scratch / "maven"

    target = cache_dir() / "maven"
    fill(target, "Maven", report, is_complete=lambda path: bool(_launcher(path)), build=build)
    if launcher := _launcher(target):
        return launcher
    raise conda.FetchError("conda-forge's Maven package holds no mvn")


def _launcher(folder: Path) -> Path | None:
    return next((path for path in sorted(folder.glob("**/bin/mvn")) if path.is_file()), None)


def _environment(java: Java) -> dict[str, str]:
    return java_environment() | {"JAVA_HOME": str(java.home)}


def _is_fit(maven: Path, java: Java) -> bool:
    said = probe([maven, "--batch-mode", "--version"], _environment(java))
    version = re.search(r"Apache Maven (\d+)\.(\d+)\.(\d+)", said)
    return version is not None and tuple(map(int, version.groups())) >= _OLDEST


def copy_dependencies(coordinates: str, java: Java, scratch: Path, report: Report) -> Path:
    """Fetch `group:artifact:version` and return the folder of jars, which is inside `scratch`."""
    maven = ensure_maven(java, report)
    (scratch / "pom.xml").write_text(_POM.format(*coordinates.split(":")))
    log = scratch / "maven.log"
    env = _environment(java)
    env["MAVEN_OPTS"] = f"-XX:TieredStopAtLevel=1 {env.get('MAVEN_OPTS', '')}"
    if _run(maven, scratch, env, log):
        return scratch / "lib"
    if re.search("PKIX|trustAnchors", log.read_text(errors="replace")):
        # This Java does not know an authority that the system trusts, as behind a company proxy.
        # The path is relative because Maven's launcher splits MAVEN_OPTS at spaces.
        password = write_trust_store(scratch / "trust.p12")
        env["MAVEN_OPTS"] += (
            " -Djavax.net.ssl.trustStore=trust.p12 -Djavax.net.ssl.trustStoreType=PKCS12"
            f" -Djavax.net.ssl.trustStorePassword={password}"
        )
        if _run(maven, scratch, env, log):
            return scratch / "lib"
    kept = Path(shutil.move(log, cache_dir() / "maven.log"))
    raise conda.FetchError(f"{_cause(kept.read_text(errors='replace'))} (Maven's log is {kept})")


def _run(maven: Path, folder: Path, env: dict[str, str], log: Path) -> bool:
    command = [
        os.fspath(maven),
        "--batch-mode",
        "--update-snapshots",  # also retries what an earlier run failed to find
        "-Daether.dependencyCollector.impl=bf",  # Maven 3.9 then reads poms in parallel
        "-Daether.connector.requestTimeout=60000",  # the default waits half an hour
        "-DincludeScope=runtime",
        "-DoutputDirectory=lib",
        _GOAL,
    ]
    with log.open("wb") as output:
        try:
            done = subprocess.run(
                command,
                cwd=folder,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                timeout=_LIMIT_S,
                check=False,
            )
        except subprocess.TimeoutExpired as error:
            raise conda.FetchError("Maven did not finish in an hour") from error
    return done.returncode == 0


def _cause(log: str) -> str:
    errors = re.findall(r"\[ERROR\] +(\S.*)", log) or log.strip().splitlines()[-1:]
    line = re.sub(r"\x1b\[[\d;]*m| -> \[Help \d\]", "", errors[0]) if errors else "Maven failed"
    # The line is a chain of causes with the deepest last.
    return line if len(line) <= 240 else "..." + line[-240:].partition(" ")[2]
