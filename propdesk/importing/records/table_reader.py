"""From a table to a reading: which column is what, which row is what, and what the cells say."""

import re
from collections import Counter
from datetime import date

from propdesk.importing.files.cells import Cell, Source, as_text, column_letter
from propdesk.importing.findings import Finding, Question, Remedy, Severity, asking, note
from propdesk.importing.records import export_marks, titles
from propdesk.importing.records.amount_periods import part_columns
from propdesk.importing.records.charges import charge_columns
from propdesk.importing.records.column_matching import map_columns
from propdesk.importing.records.column_values import read_columns, typed_value
from propdesk.importing.records.continuation_rows import LeaseSorter, LoanSorter
from propdesk.importing.records.currency import table_currency
from propdesk.importing.records.field_values import stated_scale
from propdesk.importing.records.headings import parse_heading
from propdesk.importing.records.options import Options, RowKind
from propdesk.importing.records.reading import Reading, Values
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.row_kinds import DATA, Rows, Sorter
from propdesk.importing.records.table import Table
from propdesk.importing.records.vocabulary import row_words
from propdesk.text.dates import orders_proved, spelt
from propdesk.text.kinds import Kind
from propdesk.text.words import listed

_SORTERS = {"rent-roll": LeaseSorter, "loans": LoanSorter}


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


def keep_latest(facts: RowFacts, rows: Rows, today: date) -> list[Finding]:
    """Leave out all but the last period up to the valuation date."""
    if "As at" not in facts.columns:
        return []
    periods, records = facts.of("As at"), rows.of_kind(RowKind.RECORD)
    titles = [t for t in (facts.schema.key, "Unit") if t in facts.columns] or [
        *facts.identity,
        *facts.dates,
    ]
    subjects = {n: tuple(facts.of(title)[n] for title in titles) for n in records}
    seen = {(subjects[n], periods[n]) for n in records if periods[n] != ""}
    is_told_apart = facts.schema.noun == "loan" or "Unit" in facts.columns
    if not is_told_apart or len(seen) * 0.9 <= len({subject for subject, _ in seen}):
        return []
    distinct = {period for _, period in seen}
    is_month_first = "mdy" in orders_proved(distinct)
    order = {period: _order(period, is_month_first) for period in distinct}
    past = [period for period in distinct if order[period][0] <= today.timetuple()[:3]]
    latest = max(past, key=order.__getitem__) if past else min(distinct, key=order.__getitem__)
    others = [n for n in rows.of_kind(*DATA) if periods[rows.owners.get(n, n)] not in ("", latest)]
    for number in others:
        rows.kinds[number] = RowKind.SKIPPED
        rows.owners.pop(number, None)
    text = (
        f'Left out: the table repeats its rows for each period, and "{as_text(latest)}" was read.'
    )
    return [Finding(Severity.NOTE, text, others[0], "As at", more_rows=tuple(others[1:]))]


def _order(period: Cell, is_month_first: bool) -> tuple[tuple[int, ...], str]:
    """Periods that are no dates, such as 2024Q4, go by their spelling."""
    day = spelt(period)
    if day is None:
        return (), as_text(period)
    swapped = is_month_first and not day.known
    year = day.year + 2000 * (day.year < 100)
    month, number = (day.first, day.second) if swapped else (day.second, day.first)
    return (year, month, number), ""


def read_table(source: Source, table: Table, options: Options, today: date) -> Reading:
    mapping = map_columns(table, options.columns, today)
    own = export_marks.marked_rows(table)
    facts = RowFacts(table, mapping, today)
    # What propdesk exported is one record a row.
    chosen = {**dict.fromkeys(own, RowKind.RECORD), **options.kinds}
    rows = _SORTERS.get(table.schema.id, Sorter)(facts, chosen).sorted()
    rows.findings += spilt_rows(facts, rows) + keep_latest(facts, rows, today)
    reading = Reading(table, mapping, facts, rows, options, today, own)
    reading.findings += [*source.findings, *table.findings, *mapping.findings, *rows.findings]
    places = {title: (table.schema.roles[title], at) for title, at in mapping.columns.items()}
    places |= {target.title: (target, at) for target, at in part_columns(table, mapping)}
    for target, at in charge_columns(facts, rows, options, {at for _, at in places.values()}):
        places[target.title] = target, at
        reading.charge_columns.append(target.title)
    _note_layout(reading, {at for _, at in places.values()})
    read_columns(reading, places)
    reading.fills = _fills(reading)
    _check_title(reading)
    reading.currency = table_currency(reading)
    return reading


def _note_layout(reading: Reading, used: set[int]) -> None:
    table, data = reading.table, reading.rows.of_kind(*DATA)
    if len(reading.mapping.columns) < 3 and RowKind.TITLE in reading.rows.kinds:
        text = f"The headings are in row {table.heading_row}; the rows above are not data."
        reading.findings.append(note(text, None, "", Remedy.HEADING_ROW))
    unused = [
        f'"{table.label(at)}"'
        for at, cells in enumerate(table.columns)
        if at not in used
        and table.headings[at] not in export_marks.own_headings(table)
        and any(cells[number] != "" for number in data)
    ]
    if unused:
        reading.findings.append(note(f"Ignored {listed(unused, 30)}."))
    others = reading.rows.of_kind(RowKind.SUMMARY, RowKind.FOOTNOTE)
    of_ground = [
        n for n in others if row_words.GROUND_RENT.search(" ".join(map(str, table.rows[n])))
    ]
    if table.schema.id == "rent-roll" and "Ground rent" not in reading.mapping.columns:
        text = "This line is not data, so the rent that it names was not deducted. Enter it."
        reading.remark(text, of_ground, "Ground rent")
    hidden = sorted(table.hidden_rows.intersection(data))
    reading.remark("Hidden in the workbook, and counted all the same.", hidden)
    for title, at in reading.mapping.columns.items():
        if at in table.sheets[0].hidden_columns:
            reading.report(
                f"Column {column_letter(at)} is hidden, and was read all the same.", title
            )


def _fills(reading: Reading) -> Values:
    typed = {
        title: typed_value(reading, reading.schema.roles[title], text, "the value to fill in")
        for title, text in reading.options.fills.items()
    }
    return {title: value for title, value in typed.items() if value is not None}


def _check_title(reading: Reading) -> None:
    day, formats = reading.stated_date, reading.formats
    if day and day != reading.today:
        text = (
            f"The title says {formats.day(day)}, but the valuation date is "
            f"{formats.day(reading.today)}."
        )
        reading.findings.append(note(text))
    elif day is None and (unclear := titles.dates_in(reading.title_lines)):
        text = (
            f'The title has the date "{unclear[0]}". The valuation date is '
            f"{formats.day(reading.today)}."
        )
        reading.findings.append(note(text))
    scale = titles.stated_scale(reading.title_lines)
    money = [each for each in reading.columns.values() if each.target.spec.kind is Kind.MONEY]
    if scale and not all(stated_scale(each.heading) for each in money):
        said, main = f'The title says "{scale[:80]}".', reading.schema.amount
        if answer := reading.options.answer(Question.AMOUNTS, main):
            reading.report(f"{said} Amounts were read in {answer}.", main, Question.AMOUNTS)
        else:
            text = f"{said} Say how the amounts are written."
            likely = stated_scale(parse_heading(scale))
            answers = sorted(dict(Question.AMOUNTS.value), key=lambda each: each != likely)
            # Under the main column's name, so that the answer cannot scale another file too.
            reading.findings.append(asking(Question.AMOUNTS, text, subject=main, answers=answers))
