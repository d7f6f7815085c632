"""The miner in a real process: threads, Ctrl-C, imports and the compiled-code cache."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from mining.closed import closed_biclusters, members, search, strongest_biclusters, warm_up

ROOT = Path(__file__).resolve().parents[2]


def python(*arguments, **environment):
    done = subprocess.run(
        [sys.executable, *arguments],
        env={**os.environ, "PYTHONPATH": str(ROOT), **environment},
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_callers_at_once_get_the_same_answer():
    matrix = np.random.default_rng(0).random((150, 60)) < 0.25
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(lambda m: closed_biclusters(m).row_membership(), [matrix] * 4)
    assert first.shape[0] > 1000
    assert all((first != other).nnz == 0 for other in others)


def test_nothing_is_left_to_compile_after_warm_up():
    warm_up()
    matrix = np.random.default_rng(0).random((200, 20)) < 0.4
    for found in (closed_biclusters(matrix.T)[::2], strongest_biclusters(matrix, budget=9)):
        assert found.row_membership().nnz + found.col_membership().nnz > len(found[0].rows)
    for kernel in (search.search, members.write_items, members.write_baskets):
        assert len(kernel.signatures) == 1


def test_ctrl_c_ends_an_endless_search():
    script = """
import os, signal, threading, time
import numpy as np
from mining.closed import closed_biclusters, warm_up

def interrupt():
    busy_until = time.process_time() + 0.3
    while time.process_time() < busy_until:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
warm_up()
threading.Thread(target=interrupt).start()
try:
    closed_biclusters(np.random.default_rng(0).random((400, 400)) < 0.5, min_rows=25, min_cols=25)
except KeyboardInterrupt:
    print("searching:", sum(t.name.startswith("clew-mining") for t in threading.enumerate()))
"""
    assert python("-c", script) == "searching: 0"


def test_importing_loads_no_compiler():
    assert python("-c", "import sys, clew.mining; print('numba' in sys.modules)") == "False"


@pytest.mark.parametrize(("mode", "cached"), [(None, True), (0o777, False)])
def test_kernels_work_when_install_and_home_cannot_be_written(tmp_path, mode, cached):
    script = tmp_path / "double.py"
    script.write_text(
        "from mining.jit import kernel\n@kernel\ndef double(x): return 2 * x\nprint(double(21))\n"
    )
    blocked = tmp_path / "__pycache__"  # a file in a folder's place stops even root
    blocked.touch()
    fallback = tmp_path / f"clew-numba-{os.getuid()}"
    if mode:
        fallback.mkdir()
        fallback.chmod(mode)
    unwritable = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    assert python(script, TMPDIR=str(tmp_path), **unwritable) == "42"
    assert any(fallback.rglob("*.nbi")) == cached
