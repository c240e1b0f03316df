"""From a table to a reading: which column is what, which row is what, and what the cells say."""

from datetime import date

from propdesk.importing.files.cells import Source, column_letter
from propdesk.importing.findings import Question, Remedy, asking, note
from propdesk.importing.records import exported, titles
from propdesk.importing.records.charge_columns import charge_columns
from propdesk.importing.records.column_values import read_columns, typed_value
from propdesk.importing.records.columns import map_columns
from propdesk.importing.records.currency import table_currency
from propdesk.importing.records.headings import parse_heading
from propdesk.importing.records.lease_rows import LeaseSorter
from propdesk.importing.records.loan_rows import LoanSorter
from propdesk.importing.records.options import Options, RowKind
from propdesk.importing.records.overflow import spilt_rows
from propdesk.importing.records.parts import part_columns
from propdesk.importing.records.reading import Reading, Values
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.rows import DATA, Sorter
from propdesk.importing.records.snapshots import keep_latest
from propdesk.importing.records.table import Table
from propdesk.importing.records.values import stated_scale
from propdesk.importing.records.vocabulary import labels
from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import listed

_SORTERS = {"rent-roll": LeaseSorter, "loans": LoanSorter}


def read_table(source: Source, table: Table, options: Options, today: date) -> Reading:
    mapping = map_columns(table, options.columns, today)
    own = exported.marked_rows(table)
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
        and table.headings[at] not in exported.own_headings(table)
        and any(cells[number] != "" for number in data)
    ]
    if unused:
        reading.findings.append(note(f"Ignored {listed(unused, 30)}."))
    others = reading.rows.of_kind(RowKind.SUMMARY, RowKind.FOOTNOTE)
    of_ground = [n for n in others if labels.GROUND_RENT.search(" ".join(map(str, table.rows[n])))]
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
