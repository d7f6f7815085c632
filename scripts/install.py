"""Makes `.venv` from the lock file, with nothing but the standard library. `make` runs it."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def succeeds(*command: object, **variables: str) -> bool:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=ROOT, env=os.environ | variables).returncode == 0


def make_environment(python: Path) -> None:
    folder = python.parents[1]
    if succeeds(sys.executable, "-m", "venv", "--clear", folder):
        return
    # Debian ships Python without ensurepip, but its pip can fill a bare environment.
    bare = succeeds(sys.executable, "-m", "venv", "--clear", "--without-pip", folder)
    if not (bare and succeeds(sys.executable, "-m", "pip", "--python", python, "install", "pip")):
        sys.exit("This Python cannot make an environment. On Debian: apt install python3-venv")


def pip_settings(python: Path) -> dict[str, str]:
    """uv does not read pip's settings, so hand it the user's mirror and certificates."""
    listed = subprocess.run([python, "-m", "pip", "config", "list"], capture_output=True, text=True)
    variables = {"UV_NATIVE_TLS": "true"}
    for line in listed.stdout.splitlines():
        key, _, value = line.partition("=")
        name = {"index-url": "UV_DEFAULT_INDEX", "cert": "SSL_CERT_FILE"}.get(key.split(".")[-1])
        if name and name not in os.environ:
            variables[name] = value.strip("'\"")
    return variables


def install(python: Path, *steps: tuple[str, ...]) -> None:
    """With uv, which is several times as quick, and with pip wherever uv fails."""
    pip = (python, "-m", "pip", "install", "--quiet")
    uv = (python, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", python)
    has_uv, settings = succeeds(*pip, "uv"), pip_settings(python)
    for what in steps:
        if not ((has_uv and succeeds(*uv, *what, **settings)) or succeeds(*pip, *what)):
            sys.exit("The Python packages could not be installed. The cause is above.")


def install_browser(python: Path) -> None:
    if any(map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))):
        return
    if os.geteuid() == 0 and shutil.which("apt-get") and succeeds("apt-get", "update", "-qq"):
        succeeds("apt-get", "install", "-y", "-qq", "chromium", DEBIAN_FRONTEND="noninteractive")
    if not shutil.which("chromium") and not succeeds(
        python, "-m", "playwright", "install", "chromium"
    ):
        print("Chromium could not be fetched. Install it, or the browser tests will be skipped.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dev", action="store_true", help="also what the tests and checks need")
    parser.add_argument(
        "--newest", action="store_true", help="as --dev, but into .venv-newest and without the lock"
    )
    options = parser.parse_args()
    dev = options.dev or options.newest
    folder = ROOT / (".venv-newest" if options.newest else ".venv")
    python = folder / "bin" / "python"
    print(f"Installing Python packages into {folder.name}", flush=True)
    if options.newest or not (python.exists() and python.with_name("pip").exists()):
        make_environment(python)
    lock = "requirements-dev.lock" if dev else "requirements.lock"
    steps: list[tuple[str, ...]] = [
        ("--require-hashes", "-r", lock),
        ("--no-deps", "--editable", "."),
    ]
    if options.newest:
        steps = [("--upgrade", "--editable", ".[dev]")]
    if dev:
        apart = ("--upgrade", "--target", str(folder / "ftm"))
        steps.append((*apart, "--require-hashes", "-r", "requirements-ftm.lock"))
    install(python, *steps)
    if dev:
        install_browser(python)


if __name__ == "__main__":
    main()
