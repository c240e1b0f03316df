"""The .propdesk file: readable, versioned JSON."""

import json
from collections import Counter
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any

from propdesk.errors import InputError
from propdesk.portfolio import migrations
from propdesk.portfolio.fields import explain
from propdesk.portfolio.json_records import InvalidError, read_portfolio, written
from propdesk.portfolio.many_records import collector_paused
from propdesk.portfolio.records import Portfolio
from propdesk.portfolio.storage import backup_path, check_portfolio_size, read_bytes, replacing
from propdesk.text.words import counted, listed

SUFFIX = ".propdesk"
FORMAT = "propdesk"
_TOO_DEEP = "It is nested too deeply."
_UNREADABLE = "It is not readable JSON text."


class _DamagedError(Exception):
    pass


def save_portfolio(portfolio: Portfolio, path: str | PathLike[str]) -> None:
    """Write the file in one step. Its last five versions are kept, the newest as `.bak`."""
    # Defaults are written out, so that a later change of default cannot alter a saved portfolio.
    first, *body = written(portfolio)
    head = f'{{\n  "format": "{FORMAT}",\n  "version": {migrations.VERSION},'
    content = b"".join([head.encode(), first[1:], *body, b"\n"])
    check_portfolio_size(content, Path(path).name)  # never write what cannot be opened
    with replacing(Path(path), backup=True) as draft:
        draft.write_bytes(content)


@collector_paused()
def load_portfolio(path: str | PathLike[str]) -> Portfolio:
    """Read a portfolio of this or any earlier format version. The file is never changed."""
    file = Path(path)
    try:
        document = _parse(read_bytes(file), file.name)
        version = _version(document, file.name)
        return _validate(migrations.migrate(document, version))
    except _DamagedError as damage:
        backup = backup_path(file)
        remedy = f"Open the backup {backup.name}" if backup.is_file() else "Restore a copy"
        raise InputError(
            f"{file.name} is damaged. {damage} The file was left as it is. "
            f"{remedy}, or correct it in a text editor."
        ) from None


@collector_paused()
def describe_saved(path: Path) -> str | None:
    """What a saved portfolio holds, in words. None if the file is not a readable portfolio.

    Its records are only counted: to validate them would take longer than most commands do.
    """
    try:
        data = read_bytes(path)
        check_portfolio_size(data, path.name)
        document = json.loads(data)
        if document["format"] != FORMAT:
            return None
        document = migrations.migrate(document, _version(document, path.name))
        properties, day = (
            document.get("properties", ()),
            date.fromisoformat(document["valuation_date"]),
        )
        counts = [
            counted(len(properties), "property", "properties"),
            counted(sum(len(each.get("leases", ())) for each in properties), "lease"),
            counted(len(document.get("loans", ())), "loan"),
        ]
    except (
        InputError,
        _DamagedError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
    ):
        return None
    name = document.get("name", Portfolio.model_fields["name"].default)
    return f'"{name}" at {day}, with {listed(counts)}'


def _not_a_portfolio(name: str) -> InputError:
    return InputError(
        f"{name} is not a propdesk portfolio. Choose a {SUFFIX} file, or import a table."
    )


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise _DamagedError(f'The key "{twice}" stands twice in one place.')
    return found


def _parse(data: bytes, name: str) -> migrations.Document:
    check_portfolio_size(data, name)
    if not data or data.isspace():
        raise _DamagedError("It is empty.")
    try:
        document = json.loads(data, object_pairs_hook=_unique_keys)
    except (ValueError, RecursionError) as error:
        if SUFFIX not in name.lower():
            raise _not_a_portfolio(name) from None
        if isinstance(error, json.JSONDecodeError):
            place = f"line {error.lineno}, column {error.colno}"
            raise _DamagedError(f"It breaks off or is not JSON at {place}.") from None
        raise _DamagedError(_UNREADABLE) from None
    if not isinstance(document, dict) or document.pop("format", None) != FORMAT:
        raise _not_a_portfolio(name)
    return document


def _version(document: migrations.Document, name: str) -> int:
    version = document.pop("version", None)
    if type(version) is not int or version < 1:
        raise _DamagedError("Its format version is missing or not a whole number from 1 up.")
    if version > migrations.VERSION:
        raise InputError(
            f"{name} was saved by a newer propdesk (format version {version}; this one reads up to "
            f"version {migrations.VERSION}). The file was left as it is. Update propdesk."
        )
    return version


def _validate(document: migrations.Document) -> Portfolio:
    try:
        return read_portfolio(document)
    except InvalidError as fault:
        steps = (f"no. {step + 1}" if isinstance(step, int) else step for step in fault.place)
        place, cause = " › ".join(steps), explain(fault.detail, None)
        if fault.detail["type"] == "json_invalid":
            # The line and column that it names are not the file's.
            cause = _TOO_DEEP if "recursion" in cause else _UNREADABLE
        raise _DamagedError((f"At {place}: " if place else "") + cause) from None
    except RecursionError:
        raise _DamagedError(_TOO_DEEP) from None
