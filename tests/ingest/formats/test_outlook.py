"""MSG files, written here as small compound files, give what the same mail gives as EML."""

import struct

from compressed_rtf import compress

from ingest.members import extract_member

END, NONE = 0xFFFFFFFE, 0xFFFFFFFF
SENT_TICKS = 133232587250000000  # 2023-03-14T09:12:05Z


def compound_file(tree):
    """A dict is a storage and bytes are a stream, of under 4 KB."""
    entries, small, small_table = [], bytearray(), []

    def add(name, content):
        at = len(entries)
        entries.append(entry := {"name": name, "next": NONE, "child": NONE, "at": END, "size": 0})
        entry["type"] = 1 if isinstance(content, dict) else 2
        if isinstance(content, dict):
            for child in [add(*item) for item in content.items()]:
                entries[child]["next"], entry["child"] = entry["child"], child
        else:
            entry["at"], entry["size"] = chain(small, small_table, content, 64), len(content)
        return at

    def chain(area, table, data, size):
        first, count = len(table), -(-len(data) // size)
        area += bytes(data).ljust(count * size, b"\0")
        table += [*range(first + 1, first + count), END]
        return first

    def numbers(table):
        return struct.pack(f"<{len(table)}I", *table).ljust(512, b"\xff")

    add("Root Entry", tree)
    area, table = bytearray(), [0xFFFFFFFD]
    entries[0] |= {"type": 5, "at": chain(area, table, small, 512), "size": len(small)}
    directory = b"".join(
        struct.pack(
            "<64sHBBIII36xIQ",
            *(e["name"].encode("utf-16-le"), 2 * len(e["name"]) + 2, e["type"], 1),
            *(NONE, e["next"], e["child"], e["at"], e["size"]),
        )
        for e in entries
    )
    starts = [chain(area, table, data, 512) for data in (directory, numbers(small_table))]
    head = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H10x2I4x6I", 62, 3, 0xFFFE, 9, 6, 1, starts[0], 4096, starts[1], 1, END, 0, 0
    )
    return head.ljust(512, b"\xff") + numbers(table) + area


def storage(skip, properties):
    streams, table = {}, bytes(skip)
    for name, value in properties.items():
        if isinstance(value, int):
            table += struct.pack("<HH4xQ", 3, name, value)
        elif isinstance(value, str):
            streams[f"__substg1.0_{name:04X}001F"] = value.encode("utf-16-le")
        else:
            streams[f"__substg1.0_{name:04X}0102"] = value
    return {"__properties_version1.0": table, **streams}


def test_a_sent_mail_equals_its_eml(read):
    message = storage(
        32,
        {0x37: "Grüße", 0x39: SENT_TICKS, 0x1000: "It is signed.", 0x1035: "<1@x.org>"}
        | {0x0C1A: "Lee, Ann", 0x0C1F: "/O=ACME/CN=ALEE", 0x5D01: "ann@x.org"},
    )
    message["__recip_version1.0_#00000000"] = storage(8, {0x3001: "Bo Chan", 0x39FE: "bo@x.org"})
    message["__recip_version1.0_#00000001"] = storage(
        8, {0x3001: "Eva Roth", 0x3003: "/O=ACME/CN=EROTH", 0x0C15: 2}
    )
    eml = (
        'From: "Lee, Ann" <ann@x.org>\nTo: Bo Chan <bo@x.org>\nCc: Eva Roth\nSubject: Grüße\n'
        "Date: 14 Mar 2023 09:12:05 +0000\nMessage-ID: <1@x.org>\n\nIt is signed."
    )
    assert read("saved", compound_file(message)) == read("1.eml", eml)


def test_a_body_in_rtf_only(read):
    rtf = compress(rb"{\rtf1\ansi\ansicpg1251 {\b Ann} \'c8\'e2\'e0\'ed\par Second line.}")
    (mail,) = read("1.msg", compound_file(storage(32, {0x37: "Lease", 0x1009: rtf})))
    assert mail.text == "Subject: Lease\n\nAnn Иван\nSecond line."


def test_an_embedded_mail_and_its_file(read, tmp_path):
    inner = storage(24, {0x37: "Inner", 0x1013: b"<p>See the <b>file</b>.</p>"})
    inner["__attach_version1.0_#00000000"] = storage(8, {0x3707: "é.txt", 0x3701: b"Berth 14."})
    outer = storage(32, {0x37: "Outer", 0x1000: "See below."})
    outer["__attach_version1.0_#00000000"] = storage(8, {0x3001: "Inner"}) | {
        "__substg1.0_3701000D": inner
    }
    first, second, file = read("1.msg", compound_file(outer))
    assert (second.parent, second.text) == (first.id, "Subject: Inner\n\nSee the file.")
    assert (file.parent, file.member) == (second.id, "Inner.eml/é.txt")
    assert extract_member(tmp_path / "1.msg", "1.msg", file.member) == b"Berth 14."
