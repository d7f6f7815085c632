"""What must be the same on every machine for a cluster to give one machine's results."""

import hashlib
import importlib.metadata
import sys
from functools import cache
from pathlib import Path

_PACKAGES = (
    *("clew", "dask", "distributed", "numpy", "numba", "spacy", "sentencex", "py3langid"),
    *("phonenumbers", "chardet", "lxml", "pypdfium2", "pillow", "python-calamine", "python-docx"),
    *("office-oxide", "striprtf", "pyarrow", "onnxruntime", "tokenizers"),
)
_CODE = (
    *("ingest/**/*.py", "graph/model/**/*.py", "graph/write/properties.py", "mining/closed/*.py"),
    *(f"clew/loading/{name}.py" for name in ("cluster_worker", "tasks", "worker_loop", "workers")),
)


@cache
def versions() -> dict[str, str]:
    found = {"Python": "{}.{}".format(*sys.version_info)}
    for name in _PACKAGES:
        try:
            found[name] = importlib.metadata.version(name)
        except importlib.metadata.PackageNotFoundError:
            found[name] = "missing"
    # Two installs from different commits have the same version number.
    root, digest = Path(__file__).resolve().parents[3], hashlib.sha256()
    for pattern in _CODE:
        for path in sorted(root.glob(pattern)):
            digest.update(path.read_text("utf-8").encode())
    return found | {"Clew's code": digest.hexdigest()[:12]}


def differences(theirs: dict[str, str]) -> list[str]:
    return [
        f"{name} {theirs.get(name, 'missing')} there and {own} here"
        for name, own in versions().items()
        if theirs.get(name) != own
    ]
