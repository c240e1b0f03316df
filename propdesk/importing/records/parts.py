"""Amounts that stand in several columns: by use, or over another period for some of the rows."""

from collections.abc import Iterator
from dataclasses import replace

from propdesk.importing.records.columns import ColumnMap
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.schema import ImportField
from propdesk.importing.records.table import Table
from propdesk.portfolio.formats import listed


def part_columns(table: Table, mapping: ColumnMap) -> Iterator[tuple[ImportField, int]]:
    """Each as a field of its own, with its column."""
    for title, columns in mapping.parts.items():
        whole = table.schema.roles[title]
        for at in columns:
            yield replace(whole, spec=replace(whole.spec, title=part_title(table, title, at))), at


def part_title(table: Table, title: str, at: int) -> str:
    return f'{title} in "{table.address(at)}"'


def like_parts(reading: Reading) -> dict[str, str]:
    """The parts that are in the units of their main column, each with the title of that."""
    return {
        own: title
        for title, columns in reading.mapping.parts.items()
        for own in (part_title(reading.table, title, at) for at in columns)
        if reading.heading(own).units == reading.heading(title).units
    }


def join_parts(reading: Reading, *titles: str) -> None:
    """Once they are for the same period as the main column."""
    table, alike = reading.table, like_parts(reading)
    for title in reading.mapping.parts.keys() & titles:
        columns, whole = reading.mapping.parts[title], list(reading.of(title))
        for at in columns:
            own = part_title(table, title, at)
            # Beside an amount, one in other units is the same amount again.
            adds = own in alike
            for number, amount in enumerate(reading.of(own)):
                if amount is not None and (adds or not whole[number]):
                    whole[number] = round((whole[number] or 0) + amount, 6)
        reading.values[title] = whole
        names = listed(
            [f'"{table.label(at)}"' for at in (reading.mapping.columns[title], *columns)]
        )
        reading.report(f"Took {names} together.", title)
