"""Tasks that misbehave, for worker processes to run."""

import os
import time


def answer():
    yield os.getpid()


def hang():
    yield "started"
    time.sleep(600)


def swell():
    ballast = b"x" * 200 * 2**20
    time.sleep(600)
    yield len(ballast)


def crash():
    os._exit(7)
    yield


def stumble():
    yield 1 / 0
