"""A portfolio to and from JSON, a record at a time.

One call for the whole would hold the interpreter lock, and so freeze the window, for as long as it
took. The text and the first fault found are the same as that call's.
"""

import json
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, TypeVar, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from propdesk.portfolio.economy import Economy, ImportedSet
from propdesk.portfolio.fields import Record
from propdesk.portfolio.leases import Lease
from propdesk.portfolio.properties import Property
from propdesk.portfolio.records import Portfolio

R = TypeVar("R", bound=Record)
Place = tuple[int | str, ...]

_MANY_LEASES = 500
_LISTS: Mapping[str, type[Record]] = {
    name: get_args(info.annotation)[0]
    for name, info in Portfolio.model_fields.items()
    if get_origin(info.annotation) is tuple
}
_WRITTEN_APART = {
    Portfolio: {*_LISTS, "economy", "earlier"},
    Property: {"leases"},
    Economy: {"imported"},
    ImportedSet: {"series"},
}


class InvalidError(Exception):
    def __init__(self, place: Place, detail: ErrorDetails) -> None:
        self.place, self.detail = place, detail


def written(record: Record, indent: bytes = b"\n") -> Iterator[bytes]:
    """The pieces of its text, with defaults but without blanks. `indent` starts its last line."""
    apart = _WRITTEN_APART.get(type(record))
    if apart is None or (isinstance(record, Property) and len(record.leases) < _MANY_LEASES):
        yield _dumped(record).replace(b"\n", indent)
        return
    stated = [name for name in type(record).model_fields if getattr(record, name) is not None]
    opening = b"{"
    for is_apart, names in groupby(stated, lambda name: name in apart and bool(vars(record)[name])):
        if is_apart:
            for name in names:
                yield b'%b%b  "%b": ' % (opening, indent, name.encode())
                yield from _written_field(getattr(record, name), indent + b"  ")
                opening = b","
        else:
            yield opening + _dumped(record, set(names))[1:-2].replace(b"\n", indent)
            opening = b","
    yield indent + b"}"


def _written_field(value: Record | tuple[Record, ...], indent: bytes) -> Iterator[bytes]:
    if isinstance(value, Record):
        yield from written(value, indent)
        return
    for at, item in enumerate(value):
        yield (b"," if at else b"[") + indent + b"  "
        yield from written(item, indent + b"  ")
    yield indent + b"]"


def _dumped(record: Record, names: set[str] | None = None) -> bytes:
    text = record.model_dump_json(indent=2, include=names, by_alias=True, exclude_none=True)
    return text.encode()


def read_portfolio(document: dict[str, Any], *, with_earlier: bool = True) -> Portfolio:
    """The document is used up, so that it and the records are never both held whole."""
    reader = _Reader(document)
    for name, record in _LISTS.items():
        reader.take_list(name, record)
    if with_earlier and isinstance(earlier := document.get("earlier"), dict):
        try:
            reader.parts["earlier"] = read_portfolio(earlier, with_earlier=False)
            document["earlier"] = None
        except InvalidError as fault:
            reader.refuse(("earlier",), fault)
    return reader.finish(Portfolio)


def _read(record: type[Record], document: object) -> Record:
    if record is Property and isinstance(document, dict):
        leases = document.get("leases")
        if isinstance(leases, list) and len(leases) >= _MANY_LEASES:
            reader = _Reader(document)
            reader.take_list("leases", Lease)
            return reader.finish(Property)
    return _read_whole(record, document)


def _read_whole(record: type[R], document: object) -> R:
    try:
        # Strict, so that true is never taken for 1, nor a number for a date.
        return record.model_validate_json(json.dumps(document), strict=True)
    except ValidationError as error:
        raise _first(error) from None


def _first(error: ValidationError) -> InvalidError:
    detail = error.errors()[0]
    return InvalidError(detail["loc"], detail)


class _Reader:
    """Takes the large parts out of a document, and then reads what is left."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._document = document
        self._faults: dict[int | str, InvalidError] = {}
        self.parts: dict[str, object] = {}

    def take_list(self, name: str, record: type[Record]) -> None:
        items = self._document.get(name)
        if not isinstance(items, list):
            return
        self.parts[name], self._document[name] = items, []
        for at, item in enumerate(items):
            try:
                items[at] = _read(record, item)
            except InvalidError as fault:
                self.refuse((name, at), fault)
                return

    def refuse(self, place: Place, fault: InvalidError) -> None:
        """Leave a wrong value in the field, so that its fault takes its turn among the others."""
        self._document[str(place[0])] = False
        self._faults[place[0]] = InvalidError((*place, *fault.place), fault.detail)

    def finish(self, record: type[R]) -> R:
        try:
            rest = _read_whole(record, self._document)
        except InvalidError as fault:
            raise (self._faults.get(fault.place[0], fault) if fault.place else fault) from None
        try:
            return record.model_validate({**vars(rest), **self.parts})
        except ValidationError as error:
            raise _first(error) from None
