"""Fields declared once, for the file, the forms, the grids, the importer and the command line."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails, PydanticUndefined

from propdesk.cache import Cache
from propdesk.errors import InputError
from propdesk.text.dates import Event
from propdesk.text.kinds import FieldSpec, Kind, Unit, with_unit

_LIMITS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "at most"),
}


def field(
    label: str,
    kind: Kind,
    about: str,
    section: str = "",
    *,
    unit: Unit | None = None,
    event: Event = Event.END,
    short: str = "",
    blank: str = "",
    **options: Any,
) -> Any:
    """Declare a field. `options` are pydantic's: the default and the limits.

    A study's settings that have a `section` stand under that heading in its further settings.
    A record's field is also a column of a table, by its title, which therefore never changes.
    """
    declared: dict[str, Any] = {
        "label": label,
        "kind": kind,
        "section": section,
        "unit": unit,
        "event": event,
        "short": short,
    }
    if blank or section:
        declared["blank"] = blank or "Not stated"
    title = with_unit(label, unit)
    return Field(title=title, description=about, json_schema_extra=declared, **options)


class FieldError(InputError):
    """A value that its field does not accept."""

    def __init__(self, spec: FieldSpec | None, cause: str) -> None:
        super().__init__(f"{spec.title}: {cause}" if spec else cause)
        self.spec, self.cause = spec, cause


class Record(BaseModel):
    """An immutable, validated value.

    Checks across fields go in `model_post_init`, which runs once. A `model_validator` would run
    again whenever the record is put into another, and so on every edit of the portfolio.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_by_name=True
    )

    @classmethod
    def build(cls, values: Mapping[str, object]) -> Self:
        """Validate, and report the first fault in the user's words."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise field_errors(cls, error)[0] from None

    def replace(self, **changes: object) -> Self:
        """A validated copy with some fields changed."""
        return self.build({**self.__dict__, **changes})


_SPECS = Cache[type[Record], Mapping[str, FieldSpec]]()


def specs(record: type[Record]) -> Mapping[str, FieldSpec]:
    """The fields of a record that a user fills in, by name and in order."""
    return _SPECS.get(record, lambda: _declared(record))


def _declared(record: type[Record]) -> Mapping[str, FieldSpec]:
    found = {}
    for name, info in record.model_fields.items():
        if not isinstance(info.json_schema_extra, dict):
            continue
        types = (info.annotation, *get_args(info.annotation))
        enums = [each for each in types if isinstance(each, type) and issubclass(each, Enum)]
        declared: dict[str, Any] = info.json_schema_extra
        found[name] = FieldSpec(
            name=name,
            about=info.description or "",
            default=None if info.default is PydanticUndefined else info.default,
            required=info.is_required(),
            optional=type(None) in types,
            choices=tuple(enums[0]) if enums else (),
            **declared,
        )
    return found


def field_errors(record: type[Record], error: ValidationError) -> list[FieldError]:
    """One error for each field at fault."""
    found: dict[str, FieldError] = {}
    for detail in error.errors():
        key = str(detail["loc"][0]) if detail["loc"] else ""
        spec = specs(record).get(key) or specs(record).get(key + "_")
        # A union reports each of its branches; a broken limit says more than a failed literal.
        if key not in found or detail["type"] in _LIMITS:
            found[key] = FieldError(spec, explain(detail, spec))
    return list(found.values())


def explain(detail: ErrorDetails, spec: FieldSpec | None) -> str:
    """A validation fault as a sentence."""
    kind, context = detail["type"], detail.get("ctx", {})
    if kind in _LIMITS:
        key, words = _LIMITS[kind]
        return f"It must be {words} {_limit(context[key], spec)}."
    if kind in ("missing", "string_too_short") or detail["input"] is None:
        return "It cannot be blank."
    if kind == "value_error":
        return str(context["error"])
    if kind == "extra_forbidden":
        return "This is not a field that propdesk knows."
    if kind == "string_too_long":
        return f"It can be at most {context['max_length']} characters long."
    return detail["msg"].replace("Input should", "It must").replace("a valid", "a") + "."


def _limit(limit: object, spec: FieldSpec | None) -> str:
    if not isinstance(limit, int | float):
        return str(limit)
    if spec and spec.kind in (Kind.PERCENT, Kind.PERCENTS, Kind.INDEXATION):
        return f"{limit * 100:g}%"
    return f"{limit:.0f}" if abs(limit) >= 1000 else f"{limit:g}"


def cause_of(error: InputError) -> str:
    """The message without the field's name, for showing at that field."""
    return error.cause if isinstance(error, FieldError) else str(error)
