"""Makes `.venv` from the lock file, with nothing but the standard library. `make` runs it."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"


def succeeds(*command: object, **variables: str) -> bool:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=ROOT, env=os.environ | variables).returncode == 0


def make_environment() -> None:
    if (VENV / "bin" / "pip").exists() and PYTHON.exists():
        return
    if succeeds(sys.executable, "-m", "venv", "--clear", VENV):
        return
    # Debian ships Python without ensurepip, but its pip can fill a bare environment.
    bare = succeeds(sys.executable, "-m", "venv", "--clear", "--without-pip", VENV)
    if not (bare and succeeds(sys.executable, "-m", "pip", "--python", PYTHON, "install", "pip")):
        sys.exit("This Python cannot make an environment. On Debian: apt install python3-venv")


def pip_settings() -> dict[str, str]:
    """uv does not read pip's settings, so hand it the user's mirror and certificates."""
    listed = subprocess.run([PYTHON, "-m", "pip", "config", "list"], capture_output=True, text=True)
    variables = {"UV_NATIVE_TLS": "true"}
    for line in listed.stdout.splitlines():
        key, _, value = line.partition("=")
        name = {"index-url": "UV_DEFAULT_INDEX", "cert": "SSL_CERT_FILE"}.get(key.split(".")[-1])
        if name and name not in os.environ:
            variables[name] = value.strip("'\"")
    return variables


def install(*steps: tuple[str, ...]) -> None:
    """With uv, which is several times as quick, and with pip wherever uv fails."""
    pip = (PYTHON, "-m", "pip", "install", "--quiet")
    uv = (PYTHON, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON)
    has_uv, settings = succeeds(*pip, "uv"), pip_settings()
    for what in steps:
        if not ((has_uv and succeeds(*uv, *what, **settings)) or succeeds(*pip, *what)):
            sys.exit("The Python packages could not be installed. The cause is above.")


def install_browser() -> None:
    if any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        return
    if os.geteuid() == 0 and shutil.which("apt-get") and succeeds("apt-get", "update", "-qq"):
        succeeds("apt-get", "install", "-y", "-qq", "chromium", DEBIAN_FRONTEND="noninteractive")
    if not shutil.which("chromium") and not succeeds(
        PYTHON, "-m", "playwright", "install", "chromium"
    ):
        print("Chromium could not be fetched. Install it, or the browser tests will be skipped.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dev", action="store_true", help="also what the tests and checks need")
    dev = parser.parse_args().dev
    print("Installing Python packages into .venv", flush=True)
    make_environment()
    lock = "requirements-dev.lock" if dev else "requirements.lock"
    steps: list[tuple[str, ...]] = [
        ("--require-hashes", "-r", lock),
        ("--no-deps", "--editable", "."),
    ]
    if dev:
        apart = ("--upgrade", "--target", str(VENV / "ftm"))
        steps.append((*apart, "--require-hashes", "-r", "requirements-ftm.lock"))
    install(*steps)
    if dev:
        install_browser()


if __name__ == "__main__":
    main()
