"""What a test needs from the machine."""

import os

import pytest


def need(condition, what):
    """Skip without `what`. In CI that is a failure, so that no run passes by skipping."""
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
