"""The demo case is labelled as fiction, agrees with itself, and hides its fraud."""

import csv
import re
from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from clew.demo import LOADS

PATHS = {load.collection: load.path for load in LOADS}
REPORTS = {path.name: path.read_text("utf-8") for path in sorted(PATHS["reports"].iterdir())}
AUTHORITY = "Alderton Harbor Authority"
CONDUIT = "Larkfield Advisory LLC"
SHELLS = ("Tarnwell Marine Inc.", "Corvane Dredging Corp.", "Halbrook Survey Group")
PLOTTERS = ("Gordon Vickers", "Denise Harlan", "Raymond Kessler", "Paula Renner")


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


PAYMENTS, CALLS = read_rows(PATHS["payments"]), read_rows(PATHS["calls"])


def reports_naming(*names):
    return [text for text in REPORTS.values() if all(name in text for name in names)]


def amounts(payer, payee):
    return [Decimal(r["amount"]) for r in PAYMENTS if (r["payer"], r["payee"]) == (payer, payee)]


def test_every_report_is_titled_dated_and_labelled_as_fictional():
    assert len(REPORTS) == 60
    for name, text in REPORTS.items():
        head, _, body = text.partition("\n\n")
        fields = dict(line.split(": ", 1) for line in head.splitlines())
        assert list(fields) == ["TITLE", "DATE", "SOURCE", "NOTE"], name
        assert fields["NOTE"].startswith("Fictional."), name
        assert date.fromisoformat(fields["DATE"]).year == 2024, name
        assert len(body.split()) >= 30, name


def test_phones_and_mail_addresses_are_reserved_for_fiction():
    prose = "\n".join(REPORTS.values())
    phones = re.findall(r"\d{3}-\d{3}-\d{4}", prose)
    phones += [row[side] for row in CALLS for side in ("caller", "called")]
    assert {phone[4:10] for phone in phones} == {"555-01"}
    assert set(re.findall(r"@[\w.]+\.(\w+)", prose)) == {"example"}


@pytest.mark.parametrize("load", LOADS[1:], ids=lambda load: load.collection)
def test_table_options_name_filled_columns(load):
    rows = read_rows(load.path)
    columns = [entity.partition(":")[0] for entity in load.entity]
    columns += filter(None, [load.id, load.title, load.text, load.date, load.weight])
    assert all(row[column] for row in rows for column in columns)
    assert len({row[load.id] for row in rows}) == len(rows)
    assert {datetime.fromisoformat(row[load.date]).year for row in rows} == {2024}
    assert min(float(row[load.weight]) for row in rows) > 0


def test_no_report_gives_the_scheme_away():
    assert not reports_naming(*SHELLS)
    assert not reports_naming(*PLOTTERS)
    assert not any(reports_naming(CONDUIT, name) for name in (*SHELLS, *PLOTTERS[:3]))


@pytest.mark.parametrize("shell", SHELLS)
def test_each_shell_is_connected_to_the_same_people_and_address(shell):
    for clue in ("Gordon Vickers", "Denise Harlan", "Paula Renner", "48 Quarry Road"):
        assert reports_naming(shell, clue), clue


def test_one_report_states_the_alias_and_a_phone_bears_it_out():
    (report,) = reports_naming("Raymond Kessler", "Martin Sayer")
    assert "Raymond Kessler, also known as Martin Sayer" in report
    assert reports_naming("Raymond Kessler", "419-555-0147")
    assert reports_naming("Martin Sayer", "419-555-0147")


def test_each_payee_has_one_account_and_reports_quote_it():
    owners = defaultdict(set)
    for row in PAYMENTS:
        owners[row["payee_account"]].add(row["payee"])
    assert sorted(name for names in owners.values() for name in names) == sorted(
        {row["payee"] for row in PAYMENTS}
    )
    quoted = re.findall(r"account number (\d+)", "\n".join(REPORTS.values()))
    assert {account: owners[account] for account in quoted} == {
        "70418263": {CONDUIT},
        "31950274": {"Eastbank Food Pantry"},
    }


@pytest.mark.parametrize("shell", SHELLS)
def test_orders_stay_under_the_limit_and_two_fifths_is_passed_on(shell):
    orders = amounts(AUTHORITY, shell)
    assert reports_naming(shell, f"${orders[0]:,.0f}")
    assert max(orders) < 50_000
    assert amounts(shell, CONDUIT) == [order * 2 / 5 for order in orders]


@pytest.mark.parametrize(
    ("payer", "payee"),
    [
        (CONDUIT, "Brindle Boat Company"),
        (CONDUIT, "Wexcombe College"),
        (CONDUIT, "Sandmere Realty Inc."),
        (AUTHORITY, "Ostrander Construction Company"),
        ("Alderton Public Library", "Fenwick Roofing Company"),
    ],
)
def test_payments_add_up_to_the_price_in_the_reports(payer, payee):
    assert reports_naming(payee, f"${sum(amounts(payer, payee)):,.0f}")


def test_conduit_never_spends_more_than_it_has():
    balance = 0
    for row in sorted(PAYMENTS, key=lambda row: row["date"]):
        balance += Decimal(row["amount"]) * ((row["payee"] == CONDUIT) - (row["payer"] == CONDUIT))
        assert balance >= 0, row


def test_buyer_calls_bidder_on_the_eve_of_each_closing_date():
    awards = "\n".join(reports_naming("TITLE: Award"))
    closings = re.findall(r"\w+ \d+, 2024", awards)
    eves = {datetime.strptime(day, "%B %d, %Y").date() - timedelta(1) for day in closings}
    called = {
        datetime.fromisoformat(row["time"]).date()
        for row in CALLS
        if (row["caller"], row["called"]) == ("419-555-0183", "419-555-0147")
    }
    assert len(eves) == 3
    assert eves <= called


def test_most_rows_are_innocent():
    tainted = [row for row in PAYMENTS if {row["payer"], row["payee"]} & {CONDUIT, *SHELLS}]
    phones = {"419-555-0183", "419-555-0147", "419-555-0129"}
    tainted += [row for row in CALLS if {row["caller"], row["called"]} & phones]
    assert len(tainted) < (len(PAYMENTS) + len(CALLS)) / 10
