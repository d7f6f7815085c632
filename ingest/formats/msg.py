"""Reads a mail that Outlook saved as an MSG file."""

from collections.abc import Iterator

from graph.model.documents import Document
from ingest.members import Member
from ingest.source import Source

SUFFIXES: tuple[str, ...] = ()


def recognises(source: Source) -> bool:
    if not source.head.startswith(b"\xd0\xcf\x11\xe0"):
        return False
    import olefile

    try:
        return bool(olefile.OleFileIO(source.rewound()).exists("__properties_version1.0"))
    except OSError:
        return False


def read(source: Source) -> Iterator[Document]:
    from ingest.mail.document import mail_documents
    from ingest.mail.outlook import outlook_mail

    return mail_documents(outlook_mail(source.whole()), source)


def members(source: Source) -> list[Member]:
    from ingest.mail.outlook import outlook_mail

    return outlook_mail(source.whole()).attachments
