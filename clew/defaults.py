"""What the commands, the Python interface and the loads share. It imports nothing heavy."""

import os

DEFAULT_MODEL = "en_core_web_md"

AnyPath = str | os.PathLike[str]
