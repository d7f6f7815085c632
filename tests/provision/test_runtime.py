"""Finding and fetching Java and the jars, with scripts in the place of Java and Maven."""

import hashlib
import ssl
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography.hazmat.primitives.serialization import pkcs12

from clew.provision import neo4j
from clew.provision.java import ensure_java, find_java
from clew.provision.trust import write_trust_store
from graph.model.errors import ClewError, RefusedError
from tests.support.needs import need

KERNEL = f"neo4j-kernel-{neo4j.VERSION}.jar"
DELIVER = f"/bin/mkdir lib; echo kernel > lib/{KERNEL}"


@pytest.fixture
def maven(machine, tmp_path, monkeypatch):
    checksums = tmp_path / "checksums"
    checksums.write_text(hashlib.sha256(b"kernel\n").hexdigest() + f"  {KERNEL}\n")
    monkeypatch.setattr(neo4j, "_CHECKSUMS", checksums)
    machine.java(21)

    def install(body, version="3.9.9"):
        answer = f'case "$*" in *--version) echo "Apache Maven {version}"; exit;; esac'
        machine.program("mvn", f"{answer}\n{body}")

    return install


def test_an_unfit_java_is_passed_over_for_a_later_one(machine, tmp_path, monkeypatch):
    machine.java("1.8", tmp_path / "old/bin")
    monkeypatch.setenv("JAVA_HOME", str(tmp_path / "old"))
    machine.program("java", "echo 'Unable to locate a Java Runtime.' >&2; exit 1")
    assert find_java() is None
    fit = machine.java(17, tmp_path / "later")
    monkeypatch.setenv("PATH", f"{machine.bin}:{fit.parent}")
    assert find_java().executable == fit


def test_java_is_fetched_once_when_the_system_has_none(machine, tmp_path):
    script = machine.java(21, tmp_path / "elsewhere").read_text()
    machine.publish("openjdk", "21.0.1", {"lib/jvm/bin/java": script})
    messages = []
    java = ensure_java(messages.append)
    assert java.executable.is_relative_to(machine.cache)
    assert ensure_java(messages.append) == java
    assert len(messages) == 1


def test_no_java_and_no_network_names_the_remedy(offline):
    with pytest.raises(ClewError, match="With no network, install Java 17 or 21"):
        neo4j.ensure_runtime(print)


def test_commands_started_at_once_fetch_once_and_keep_only_checked_jars(maven, tmp_path):
    maven(f"echo run >> '{tmp_path}/runs'; {DELIVER}; echo x > lib/extra.jar")
    with ThreadPoolExecutor() as pool:
        one, other = pool.map(neo4j.ensure_runtime, [print, print])
    assert one == other
    assert [jar.name for jar in one.lib.iterdir()] == [KERNEL]
    assert (tmp_path / "runs").read_text() == "run\n"


def test_a_jar_with_the_wrong_checksum_is_never_used(maven):
    maven(f"{DELIVER}; echo changed >> lib/{KERNEL}")
    with pytest.raises(ClewError, match=f"{KERNEL}.*checksum"):
        neo4j.ensure_runtime(print)
    assert neo4j.find_jars() is None


def test_a_jar_deleted_from_the_cache_is_fetched_again(maven):
    maven(DELIVER)
    (neo4j.ensure_runtime(print).lib / KERNEL).unlink()
    assert (neo4j.ensure_runtime(print).lib / KERNEL).read_text() == "kernel\n"


def test_a_maven_failure_gives_its_cause_and_the_offline_remedy(maven):
    maven("echo '[ERROR] Could not transfer: Unknown host -> [Help 1]'; exit 1")
    with pytest.raises(ClewError, match=r"Unknown host \(Maven's log.*CLEW_NEO4J_LIB"):
        neo4j.ensure_runtime(print)


def test_an_old_maven_is_not_used(maven):
    maven(DELIVER, version="3.5.4")
    with pytest.raises(ClewError, match="Could not fetch Neo4j"):
        neo4j.ensure_runtime(print)


def test_an_untrusted_authority_is_retried_with_those_that_python_trusts(maven):
    need(ssl.create_default_context().get_ca_certs(), "a bundle of certificate authorities")
    maven(
        f'case "$MAVEN_OPTS" in *trustStore=trust.p12*) test -s trust.p12 && {{ {DELIVER}; }};;\n'
        "*) echo '[ERROR] PKIX path building failed'; exit 1;; esac"
    )
    assert (neo4j.ensure_runtime(print).lib / KERNEL).exists()


@pytest.mark.filterwarnings("ignore:Parsed a serial number")
def test_the_trust_store_holds_every_authority(tmp_path):
    authorities = ssl.create_default_context().get_ca_certs()
    need(authorities, "a bundle of certificate authorities")
    password = write_trust_store(tmp_path / "trust.p12")
    store = pkcs12.load_pkcs12((tmp_path / "trust.p12").read_bytes(), password.encode())
    assert len(store.additional_certs) >= len(authorities)


@pytest.mark.parametrize(
    ("variable", "folder"),
    [("CLEW_NEO4J_LIB", "neo4j/lib"), ("CLEW_NEO4J_LIB", "neo4j"), ("NEO4J_HOME", "neo4j")],
)
def test_ready_jars_need_no_network_and_no_cache(offline, tmp_path, monkeypatch, variable, folder):
    offline.java(17)
    (tmp_path / "neo4j/lib").mkdir(parents=True)
    (tmp_path / "neo4j/lib/neo4j-kernel-5.26.2.jar").touch()
    monkeypatch.setenv(variable, str(tmp_path / folder))
    assert neo4j.ensure_runtime(print).lib == tmp_path / "neo4j/lib"
    assert not offline.cache.exists()


def test_another_version_is_ignored_in_neo4j_home_but_refused_when_named(
    machine, tmp_path, monkeypatch
):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/neo4j-kernel-4.4.0.jar").touch()
    monkeypatch.setenv("NEO4J_HOME", str(tmp_path))
    assert neo4j.find_jars() is None
    monkeypatch.setenv("CLEW_NEO4J_LIB", str(tmp_path / "lib"))
    with pytest.raises(RefusedError, match="CLEW_NEO4J_LIB"):
        neo4j.ensure_runtime(print)


def test_the_shipped_checksums_are_for_the_pinned_version():
    assert KERNEL in neo4j._checksums()
