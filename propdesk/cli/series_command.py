"""Tables of series on the command line."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.cli import output
from propdesk.cli.flags import Json
from propdesk.cli.import_messages import series_sentence
from propdesk.errors import Remedy
from propdesk.importing.files.sources import is_portfolio, open_file
from propdesk.importing.findings import Question
from propdesk.importing.series.found import SeriesOptions
from propdesk.importing.series.roles import role_of
from propdesk.importing.series.series_reader import read_saved, read_series
from propdesk.importing.series.updates import earlier_versions, keep
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import InputError, Portfolio, Series, SeriesKind, load_portfolio
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.series import SECTOR_ROLES, Role, role_label
from propdesk.studies.market.data.catalogue import shown_name
from propdesk.studies.results import Column, StudyResult, Table
from propdesk.text.kinds import Kind
from propdesk.text.words import listed


def _option(flag: str, metavar: str, about: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=about)


_Sheet = Annotated[str | None, _option("--sheet", "NAME", "The only sheet to read.")]
_HeadingRow = Annotated[int | None, _option("--heading-row", "N", "The headings' row.")]
_DateColumn = Annotated[
    str | None, _option("--date-column", "COLUMN", "The dates' letter or heading, or none.")
]
_Decimal = Annotated[str | None, _option("--decimal", "point|comma", "The decimal mark.")]
_DateOrder = Annotated[str | None, _option("--date-order", "dmy|mdy", "Day or month first.")]
_Encoding = Annotated[str | None, _option("--encoding", "NAME", "Such as cp1250.")]
_Kinds = Annotated[
    list[str] | None, _option("--kind", "[SERIES=]price|return|yield|rate", "What a series is.")
]
_Rates = Annotated[
    list[str] | None,
    _option("--rates", "[SERIES=]percent|fraction", "How rates without a % sign are written."),
]
_Roles = Annotated[
    list[str] | None,
    _option("--role", "SERIES=ROLE", 'Such as "long rate", "Office yield" or none.'),
]
_Projections = Annotated[
    bool | None, typer.Option("--keep-projections", help="Read rows marked as projections too.")
]

# The flags of every command that takes a TABLE: each parameter's name and its annotation.
TABLE_FLAGS: dict[str, object] = {
    "sheet": _Sheet,
    "heading_row": _HeadingRow,
    "date_column": _DateColumn,
    "decimal": _Decimal,
    "date_order": _DateOrder,
    "encoding": _Encoding,
    "series_kinds": _Kinds,
    "series_rates": _Rates,
    "series_roles": _Roles,
    "keep_projections": _Projections,
}
TABLE_REMEDIES = {Remedy("series", "kind"): "--kind", Remedy("series", "in_percent"): "--rates"}


def _answer(flag: str, text: str | None, allowed: Sequence[str]) -> str | None:
    if text is not None and text.strip().lower() not in allowed:
        raise InputError(f'{flag} "{text}": choose from {listed(list(allowed))}.')
    return text and text.strip().lower()


def _by_series(flag: str, texts: Sequence[str] | None, allowed: Sequence[str]) -> dict[str, str]:
    pairs = (text.rpartition("=") for text in texts or ())
    return {same_name(name): str(_answer(flag, answer, allowed)) for name, _, answer in pairs}


def _roles(texts: Sequence[str] | None) -> dict[str, tuple[Role, str]]:
    general = {same_name(role): role for role in Role if role not in SECTOR_ROLES}
    roles = {}
    for text in texts or ():
        name, _, words = text.rpartition("=")
        role, sector = general.get(same_name(words)), ""
        if role is None:
            role, sector = role_of(words)
        if not name.strip() or (role is Role.NONE and same_name(words) != Role.NONE):
            raise InputError(
                f'--role "{text}": write SERIES=ROLE, with a sector\'s role such as "Office '
                f'yield", or one of {listed(list(general.values()), len(general))}.'
            )
        roles[same_name(name)] = role, sector
    return roles


def _options(flags: Mapping[str, Any]) -> SeriesOptions:
    kinds = _by_series("--kind", flags.get("series_kinds"), list(SeriesKind))
    return SeriesOptions(
        flags.get("sheet"),
        flags.get("heading_row"),
        flags.get("date_column"),
        _answer("--decimal", flags.get("decimal"), list(dict(Question.DECIMAL.value))),
        _answer("--date-order", flags.get("date_order"), list(dict(Question.DATE_ORDER.value))),
        {name: SeriesKind(kind) for name, kind in kinds.items()},
        _by_series("--rates", flags.get("series_rates"), ("percent", "fraction")),
        flags.get("wanted", {}),
        _roles(flags.get("series_roles")),
        bool(flags.get("keep_projections")),
    )


def add_series(
    portfolio: Portfolio, path: Path, flags: Mapping[str, Any], *, importing: bool = False
) -> tuple[Portfolio, list[str]]:
    """The portfolio with the series of a table or file, and notes on how they were read."""
    if is_portfolio(path):
        reading = read_saved(path)
    else:
        reading = read_series(open_file(path, flags.get("encoding")), _options(flags))
    notes = [
        series_sentence(each, path.name, importing) for each in reading.errors or reading.notes
    ]
    if reading.errors:
        raise InputError("\n".join(notes))
    offered = [each.series for each in reading.found]
    economies = [each.economy for each in reading.found]
    portfolio, more = keep(portfolio, offered, earlier_versions(portfolio, offered), economies)
    return portfolio, notes + more


def open_series(path: Path, flags: Mapping[str, Any]) -> tuple[Portfolio, list[str]]:
    """A portfolio that holds the series of a table or file, and notes on how they were read."""
    if is_portfolio(path):
        return load_portfolio(path), []
    return add_series(Portfolio(valuation_date=date.today()), path, flags)


def _as_data(series: Series) -> dict[str, object]:
    stated = ("name", "frequency", "kind", "in_percent", "role", "sector", "unit", "source")
    return {
        **{key: getattr(series, key) for key in (*stated, "simulated", "country")},
        "dates": list(series.observations),
        "values": list(series.observations.values()),
    }


def _as_table(every: Sequence[Series]) -> Table:
    titles = ("Series", "Frequency", "Kind", "Role", "Count", "From", "First", "To", "Last")
    kinds = {"Count": Kind.INTEGER, "First": Kind.NUMBER, "Last": Kind.NUMBER}
    rows = []
    for each in every:
        values = list(each.observations.items())
        kind = each.kind + ", in percent" * (each.in_percent and each.kind is not SeriesKind.PRICE)
        role = ", ".join(filter(None, (role_label(each), each.country)))
        about = (shown_name(each), each.frequency.value, kind, role)
        rows.append((*about, len(values), *values[0], *values[-1]))
    columns = tuple(Column(title.lower(), title, kinds.get(title, Kind.TEXT)) for title in titles)
    return Table("series", "Oldest and newest values", columns, tuple(rows))


def series_command(
    table: Annotated[
        Path, typer.Argument(metavar="TABLE", help="A table of series, or a portfolio with some.")
    ],
    sheet: _Sheet = None,
    heading_row: _HeadingRow = None,
    date_column: _DateColumn = None,
    decimal: _Decimal = None,
    date_order: _DateOrder = None,
    encoding: _Encoding = None,
    series_kinds: _Kinds = None,
    series_rates: _Rates = None,
    json: Json = False,
    series_roles: _Roles = None,
    keep_projections: _Projections = None,
) -> None:
    """List the series in a table, as they are read."""
    given = (sheet, heading_row, date_column, decimal, date_order, encoding)
    meanings = (series_kinds, series_rates, series_roles, keep_projections)
    flags = dict(zip(TABLE_FLAGS, (*given, *meanings), strict=True))
    portfolio, notes = open_series(table, flags)
    if not portfolio.series:
        raise InputError(f"{table.name} holds no series. Add some under Market data.")
    if json:
        print(output.as_json({"series": list(map(_as_data, portfolio.series)), "notes": notes}))
        return
    found = f"{len(portfolio.series)} series found."
    on_reading = [Note(NoteKind.SOURCE, text) for text in notes]
    result = StudyResult(found, tables=[_as_table(portfolio.series)], notes=on_reading)
    print(output.result_text(result, table.name, working=False))
