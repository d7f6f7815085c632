"""A whole workspace as one portable file, and back. docs/backup.md gives the format."""

from clew.backup.archive import Backup
from clew.backup.load import restore
from clew.backup.save import back_up

__all__ = ["Backup", "back_up", "restore"]
