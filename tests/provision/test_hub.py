"""Fetching a transformer, from a hub of the test's own."""

import hashlib
import json
import os
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from clew.provision.models import ensure_model, find_model
from graph.model.errors import ClewError
from ingest.recognisers import load_recogniser
from ingest.recognisers.catalogue import cached_at
from tests.support.models import cache_pipeline, write_checkpoint

COMMIT = "c" * 40


def start(endpoint, *arguments):
    variables = os.environ | {"HF_ENDPOINT": endpoint, "HF_HUB_DISABLE_IMPLICIT_TOKEN": "1"}
    variables |= {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-m", *map(str, arguments)], env=variables, **pipes)


@pytest.fixture
def hub(machine, tmp_path):
    folder, sent = write_checkpoint(tmp_path / "published"), []

    class Hub(BaseHTTPRequestHandler):
        def do_GET(self):
            listed = [{"rfilename": path.name} for path in folder.iterdir()]
            body = json.dumps({"id": "me/tiny", "sha": COMMIT, "siblings": listed}).encode()
            if f"/resolve/{COMMIT}/" in self.path:
                body = (folder / Path(self.path).name).read_bytes()
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.send_header("ETag", f'"{hashlib.sha256(body).hexdigest()}"')
            self.send_header("X-Repo-Commit", COMMIT)
            self.end_headers()
            if self.command == "GET":
                sent.append(Path(self.path).name)
                self.wfile.write(body)

        do_HEAD = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", sent
        server.shutdown()


def test_two_commands_fetch_once_over_what_a_killed_one_left(hub):
    endpoint, sent = hub
    left = Path(f"{cached_at('me/tiny')}.part", "converted")
    left.mkdir(parents=True)
    command = ("clew.provision", "--model-only", "--model", "me/tiny")
    for process in [start(endpoint, *command) for _ in range(2)]:
        said = process.communicate()[1]
        assert process.returncode == 0, said
    assert sent.count("model.safetensors") == 1 and not left.exists()
    assert load_recogniser(find_model("me/tiny")).name == "me/tiny@ccccccc"
    sent.clear()
    assert start(endpoint, *command).communicate() == ("", "") and not sent


def test_a_load_goes_on_with_spacy_when_the_hub_does_not_answer(machine, tmp_path):
    cache_pipeline("en_core_web_md", PERSON="Ann Lee")
    (tmp_path / "a.txt").write_text("Ann Lee left.")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        endpoint = f"http://127.0.0.1:{closed.getsockname()[1]}"
        command = ("clew", "ingest", tmp_path / "a.txt", "--dry-run", "--json")
        out, said = start(endpoint, *command).communicate()
    assert "Could not fetch the model dslim/bert-base-NER" in said
    assert "en_core_web_md reads in its place" in said
    assert json.loads(out)["read_by"] == "en_core_web_md@0.0.0"


def test_a_folder_needs_no_network_and_is_converted_again_when_it_changes(
    offline, tmp_path, monkeypatch
):
    monkeypatch.setenv("CLEW_NO_FETCH", "1")
    folder, said = str(write_checkpoint(tmp_path / "mine")), []
    first = ensure_model(folder, said.append)
    assert ensure_model(folder, said.append) == first and len(said) == 1
    write_checkpoint(tmp_path / "mine", layer_norm_eps=1e-5)
    assert ensure_model(folder, said.append) != first
    with pytest.raises(ClewError, match="CLEW_NO_FETCH forbids it"):
        ensure_model("me/tiny", print)
