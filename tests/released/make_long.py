"""Makes long.clew: a backup with a long report, a mail and a table that options mapped.

Run it with the Python of commit f5f6ea4, from that commit's root. Never make it again to get a
test to pass.
"""

import shutil
from pathlib import Path

from clew import Workspace

CASE, INPUT = Path("/tmp/long-case"), Path("/tmp/long-case-files")
FILLER = "The tide came in over the flats, and the boats were moved to the inner basin. " * 7
REPORT = "\n\n".join(
    f"## Chapter {number}\n\nMaria Gonzalez met Peter Brown in Lisbon. {FILLER}\n\n{FILLER}"
    for number in range(1, 6)
)
MAIL = """From: Ann Lee <ann@example.org>
To: Bo Chan <bo@example.org>
Subject: The pier
Date: Mon, 4 Mar 2024 10:00:00 +0000

It is sold.

On 3 March 2024, Bo Chan wrote:
> Who owns the harbour?
"""
TABLE = "ref,giver,day,sum\n1,Ann Lee,03/04/2024,10\n2,Bo Chan,05/04/2024,20\n"


def main():
    INPUT.mkdir()
    for name, text in {"report.md": REPORT, "pier.eml": MAIL, "pay.csv": TABLE}.items():
        (INPUT / name).write_text(text, "utf-8")
    case = Workspace(CASE)
    try:
        options = {"id": "ref", "date": "day", "date_format": "mdy", "weight": "sum"}
        case.ingest(INPUT, entity="giver:Donor", **options)
        case.correct("rename", "Peter Brown", name="Captain Brown")
        case.backup(Path(__file__).with_name("long.clew"))
    finally:
        case.stop()
    shutil.rmtree(CASE)
    shutil.rmtree(INPUT)


if __name__ == "__main__":
    main()
