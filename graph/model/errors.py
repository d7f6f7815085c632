"""The failures that Clew expects. Each message says what failed, where, and what to do."""


class ClewError(Exception):
    """Clew could not finish what was asked. Nothing that was acknowledged is lost."""


class RefusedError(ClewError):
    """The request is wrong as it stands, and nothing was changed."""


class UnreadableError(ClewError):
    """One input file cannot be read. The message is the cause, without the file's name."""
