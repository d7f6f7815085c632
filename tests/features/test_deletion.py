"""A feature can be deleted as one folder, with its page stub and its algorithm."""

import shutil
import subprocess
import sys
from pathlib import Path

import clew
from clew.features import features, load_hook

ROOT = Path(clew.__file__).parents[1]
# Those that other pages hand over to, or whose saved work a removal reads.
DELETED = ("bundles", "chronology", "flows", "forage", "grid", "identity", "network", "projection")
ALGORITHMS = ("forage", "steering", "near_duplicates.py", "ordering.py", "grouping.py", "lda.py")
START = """
import pathlib, sys
import clew.app.sidebar, clew.loading.removal.steps, streamlit_app
from clew.app.navigation import has_page
from clew.cli.main import clew as command
from clew.features import pages, parts

assert pathlib.Path(clew.__file__).parents[1] == pathlib.Path.cwd()
assert set(parts("page")) == set(pages())
assert has_page("leads") and not any(map(has_page, sys.argv[1:]))
assert "leads" in command.commands and not set(sys.argv[1:]) & set(command.commands)
command(["--help"])
"""


def test_the_app_and_the_command_start_without_eight_features(tmp_path):
    for name in ("clew", "graph", "ingest", "mining", "pages"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "streamlit_app.py", tmp_path)
    for name in DELETED:
        shutil.rmtree(tmp_path / "clew" / "features" / name)
        (tmp_path / "pages" / f"{name}.py").unlink()
    for path in (tmp_path / "mining" / name for name in ALGORITHMS):
        shutil.rmtree(path) if path.is_dir() else path.unlink()

    run = subprocess.run(
        [sys.executable, "-c", START, *DELETED], cwd=tmp_path, capture_output=True, text=True
    )

    assert run.returncode == 0, run.stderr
    assert "Usage:" in run.stdout


def test_every_declared_hook_exists():
    hooks = [
        load_hook(name, hook)
        for name, one in features().items()
        for hook in (one.settings, one.entry, *one.redactors.values())
        if hook
    ]
    assert hooks
    assert all(map(callable, hooks))
