"""What the compose file promises, checked without a Docker engine."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from clew.app.auth.policy import VARIABLES
from clew.provision.neo4j import VERSION
from graph.server.settings import Settings, write_configuration

FILE = Path(__file__).resolve().parents[2] / "docker/compose.yaml"
COMPOSE = yaml.safe_load(FILE.read_text())
APP, NEO4J = COMPOSE["services"]["app"], COMPOSE["services"]["neo4j"]


def neo4j_settings():
    """The settings that Neo4j's image makes of its variables."""
    return {
        name.removeprefix("NEO4J_").replace("_", ".").replace("..", "_"): value
        for name, value in NEO4J["environment"].items()
        if name != "NEO4J_AUTH"
    }


@pytest.fixture
def resolve():
    """Runs Compose's own `config`, which needs no engine, ignoring any docker/.env."""
    plugin = [shutil.which("docker"), "compose"]
    for command in ([shutil.which("docker-compose")], plugin):
        if command[0]:
            asked = subprocess.run([*command, "config", "--help"], capture_output=True, text=True)
            if "--format" in asked.stdout:
                break
    else:
        pytest.skip("Docker Compose 2 or later is not installed")

    def run(**variables):
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("NEO4J_", "CLEW_"))}
        arguments = ["--env-file", os.devnull, "-f", FILE, "config", "--format", "json"]
        return subprocess.run(
            [*command, *arguments], env=kept | variables, capture_output=True, text=True
        )

    return run


def test_only_the_app_is_published_and_only_on_loopback():
    assert [port.split(":")[0] for port in APP["ports"]] == ["127.0.0.1"]
    assert "ports" not in NEO4J
    assert all(COMPOSE["networks"][name]["internal"] for name in NEO4J["networks"])


def test_the_cluster_is_optional_closed_and_holds_no_data_or_secret():
    for name in ("scheduler", "worker"):
        service = COMPOSE["services"][name]
        assert service["profiles"] == ["cluster"]
        assert not service.keys() & {"ports", "volumes", "environment"}
        (network,) = service["networks"]
        assert COMPOSE["networks"][network]["internal"]
        assert (network in APP["networks"], network in NEO4J["networks"]) == (True, False)


def test_sign_in_and_the_scheduler_are_passed_on_with_no_default():
    passed = {name for name, value in APP["environment"].items() if value is None}
    assert passed >= {*VARIABLES, "CLEW_ALLOWED_HOSTS", "CLEW_LOAD_FOLDERS", "CLEW_SCHEDULER"}


def test_password_has_no_default():
    assert re.findall(r"\$\{NEO4J_PASSWORD(..)", FILE.read_text()) == [":?", ":?"]


def test_workspace_and_graph_are_on_named_volumes():
    mounts = dict(reversed(mount.split(":")) for mount in APP["volumes"] + NEO4J["volumes"])
    assert {mounts["/workspace"], mounts["/data"]} <= COMPOSE["volumes"].keys()


def test_app_waits_for_a_healthy_community_server():
    assert NEO4J["image"] == f"neo4j:{VERSION}-community"
    assert APP["depends_on"]["neo4j"]["condition"] == "service_healthy"
    assert APP["environment"]["NEO4J_URI"].rpartition(":")[2] in NEO4J["healthcheck"]["test"][-1]


def test_neo4j_reports_nothing_and_reads_no_files_or_addresses():
    settings = neo4j_settings()
    assert settings["dbms.usage_report.enabled"] == "false"
    assert settings["server.bolt.telemetry.enabled"] == "false"
    assert settings["server.http.enabled"] == "false"
    assert settings["dbms.security.allow_csv_import_from_file_urls"] == "false"
    assert settings["internal.dbms.cypher_ip_blocklist"] == "0.0.0.0/0,::/0"


def test_neo4j_is_configured_like_a_private_server(tmp_path):
    write_configuration(tmp_path, Settings(1 << 30, 256 << 20, idle_s=0), port=7687)
    lines = (tmp_path / "conf/neo4j.conf").read_text().splitlines()
    pairs = (line.split("=", 1) for line in lines if not line.startswith("#"))
    private = {name: value for name, value in pairs if not re.search("address|directories", name)}
    defaults = {name: re.sub(r"\$\{\w+:-(.*)}", r"\1", v) for name, v in neo4j_settings().items()}
    assert {name: defaults.get(name) for name in private} == private


@pytest.mark.parametrize("variables", [{}, {"NEO4J_PASSWORD": ""}], ids=["unset", "empty"])
def test_compose_refuses_to_start_without_a_password(resolve, variables):
    result = resolve(**variables)
    assert result.returncode != 0
    assert "set it in docker/.env" in result.stderr


def test_both_services_get_the_same_password(resolve):
    result = resolve(NEO4J_PASSWORD="two words: #1", CLEW_PORT="9000")
    services = json.loads(result.stdout)["services"]
    assert services["app"]["environment"]["NEO4J_PASSWORD"] == "two words: #1"
    assert services["neo4j"]["environment"]["NEO4J_AUTH"] == "neo4j/two words: #1"
    (port,) = services["app"]["ports"]
    assert (port["host_ip"], port["published"], port["target"]) == ("127.0.0.1", "9000", 8501)


def test_the_profile_adds_a_scheduler_and_workers(resolve):
    plain = json.loads(resolve(NEO4J_PASSWORD="eight or more").stdout)["services"]
    assert plain.keys() == {"app", "neo4j"}
    address = "tcp://scheduler:8786"
    given = {"COMPOSE_PROFILES": "cluster", "CLEW_SCHEDULER": address, "CLEW_WORKERS": "3"}
    services = json.loads(resolve(NEO4J_PASSWORD="eight or more", **given).stdout)["services"]
    assert services.keys() == {"app", "neo4j", "scheduler", "worker"}
    assert services["app"]["environment"]["CLEW_SCHEDULER"] == address
    assert services["worker"]["command"][:3] == ["dask", "worker", address]
    assert services["worker"]["deploy"]["replicas"] == 3
