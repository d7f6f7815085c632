"""Converts Voteview's roll calls of a Senate from Stata to a CSV file and a map file.

    python benchmarks/convert_senate.py sen110kh_2008.dta senate.csv
    clew ingest senate.csv --map senate.toml

A row is a senator, with a party. Each roll call is a `Vote`, in the role "yea" or "nay".
"""

import argparse
import glob
import json
from pathlib import Path

import pandas as pd

_PARTIES = {100: "Democrat", 200: "Republican", 328: "Independent"}
_PRESIDENT = 99  # in the place of a state
# Codes 2 to 5 are pairs and announcements, which Voteview counts with the side they favour.
_POSITIONS = dict.fromkeys((1, 2, 3), "yea") | dict.fromkeys((4, 5, 6), "nay")
# The file cuts states to seven letters.
_STATES = (
    "California,Colorado,Connecticut,Delaware,Arkansas,Illinois,Kentucky,Louisiana,Maryland,"
    "Massachusetts,Michigan,Minnesota,Mississippi,Missouri,Nebraska,New Hampshire,New Jersey,"
    "New Mexico,New York,North Carolina,North Dakota,Oklahoma,Pennsylvania,Rhode Island,"
    "South Carolina,South Dakota,Tennessee,Virginia,Washington,West Virginia,Wisconsin"
)
_MAP = """\
version = 1

[[tables]]
file = {file}
id = "id"
title = "senator"

[[tables.entities]]
column = "senator"
type = "Senator"
attributes = ["party", "state"]

[[tables.wide]]
columns = ["V*"]
type = "Vote"
roles = {{ yea = "yea", nay = "nay" }}
"""


def read_senate(path: Path, votes: int | None = None) -> pd.DataFrame:
    """One row for each senator. Surnames repeat, so a name includes the state."""
    table = pd.read_stata(path)
    table = table[table["state"] != _PRESIDENT]
    state = table["lstate"].str.strip().str.title()
    state = state.replace({name[:7]: name for name in _STATES.split(",")})
    name = table["name"].str.title().str.split().str.join(" ")
    name = name.str.replace(r"\bMc([a-z])", lambda found: f"Mc{found[1].upper()}", regex=True)
    members = {
        "id": table["id"],
        "senator": name + " (" + state + ")",
        "party": table["party"].map(lambda code: _PARTIES.get(code, str(code))),
        "state": state,
    }
    calls = table.filter(regex=r"^V\d+$").iloc[:, :votes]
    return pd.concat([pd.DataFrame(members), calls.map(_POSITIONS.get)], axis=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("stata", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--votes", type=int, help="convert only the first so many roll calls")
    arguments = parser.parse_args()
    table = read_senate(arguments.stata, arguments.votes)
    table.to_csv(arguments.output, index=False)
    mapping = arguments.output.with_suffix(".toml")
    name = json.dumps(glob.escape(arguments.output.name), ensure_ascii=False)
    mapping.write_text(_MAP.format(file=name), "utf-8")
    print(f"{len(table)} senators in {arguments.output}, and their map in {mapping}")


if __name__ == "__main__":
    main()
