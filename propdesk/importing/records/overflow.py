"""Rows of a text table that have more cells than it has headings."""

import re
from collections import Counter

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import Finding, Severity
from propdesk.importing.records.options import RowKind
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.rows import DATA, Rows


def spilt_rows(facts: RowFacts, rows: Rows) -> list[Finding]:
    """A separator inside a cell moves every later cell one column to the right."""
    table, width = facts.table, len(facts.table.labels)
    if not table.sheets[0].delimiter or len(table.columns) <= width:
        return []
    data = rows.of_kind(*DATA)
    widths = Counter(len(table.rows[number]) for number in data)
    usual = min(widths, key=lambda each: (-widths[each], each), default=0)
    spilt = [
        number
        for number in data
        if any(cell != "" for cell in table.rows[number][width:])
        or len(table.rows[number]) > usual == width
    ]
    # Some systems write columns that they give no heading, and then every row has them.
    if len(widths) == 1 and all(_stays_in_place(facts, number) for number in spilt):
        return []
    findings = []
    for number in spilt:
        rows.kinds[number] = RowKind.SKIPPED
        text = (
            f"It has {len(table.rows[number])} cells under {width} headings. Put quotation marks "
            "round any cell that holds the separator, such as a number with thousands."
        )
        findings.append(Finding(Severity.ERROR, text, number, cause="spilt"))
    return findings


def _stays_in_place(facts: RowFacts, number: int) -> bool:
    """Whether its figures suit their columns, and none could be the first half of a number."""
    row = [*map(as_text, facts.table.rows[number]), ""]
    halves = (row[facts.columns[title] : facts.columns[title] + 2] for title in facts.measures)
    is_split = any(re.fullmatch(r"\D?\d{1,3},\d{3}(\.\d+)?|\d+,\d\d", ",".join(p)) for p in halves)
    is_anchored = facts.is_dated(number) and max(map(facts.columns.__getitem__, facts.dates)) > max(
        map(facts.columns.__getitem__, facts.measures), default=0
    )
    return facts.fits(number) and (is_anchored or not is_split)
