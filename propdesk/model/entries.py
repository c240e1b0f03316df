"""A field's value as text to edit, and typed text as a value, for forms and grids alike."""

import html
import textwrap
from datetime import date

from PySide6.QtCore import QLocale

from propdesk.cache import Cache, Inputs
from propdesk.portfolio import InputError, Portfolio, Property
from propdesk.portfolio.checks import Fault, lease_faults
from propdesk.text.formats import Formats, choice_label
from propdesk.text.kinds import FieldSpec, Kind


def locale_formats(locale: QLocale) -> Formats:
    if locale.language() == QLocale.Language.C:
        return Formats()
    pattern = locale.dateFormat(QLocale.FormatType.ShortFormat).lower()
    order = "".join(sorted("dmy", key=pattern.find))
    separator = next((each for each in pattern if each in "./-"), "-")
    return Formats(locale.decimalPoint(), locale.groupSeparator() or " ", order, separator)


def entry_text(portfolio: Portfolio, formats: Formats, spec: FieldSpec, value: object) -> str:
    if spec.kind is Kind.PROPERTIES and isinstance(value, tuple):
        return "; ".join(each.name for each in portfolio.properties if each.id in value)
    return formats.entry(value, spec.kind)


def entry_value(portfolio: Portfolio, formats: Formats, spec: FieldSpec, text: str) -> object:
    if spec.kind is not Kind.PROPERTIES:
        return formats.parse(text, spec, portfolio.valuation_date)
    ids = {each.name.casefold(): each.id for each in portfolio.properties}
    names = [text.strip()] if text.strip().casefold() in ids else text.split(";")
    names = [name.strip() for name in names if name.strip()]
    for name in names:
        if name.casefold() not in ids:
            raise InputError(f'"{name}" is not a property. Pick one, or leave it blank.')
    return tuple(dict.fromkeys(ids[name.casefold()] for name in names))


def choices(spec: FieldSpec) -> list[str]:
    """What a drop-down offers; nothing for a field that is typed."""
    named = [choice_label(each) for each in spec.choices]
    offered = ["No", "Yes"] if spec.kind is Kind.FLAG else named
    return ["", *offered] if offered and spec.optional else offered


def tooltip(text: str) -> str:
    """Qt takes a tooltip for markup if it looks like it, so always give it escaped markup."""
    lines = textwrap.wrap(text, 70) if len(text) > 70 else text.splitlines()
    return f"<qt><nobr>{'<br>'.join(map(html.escape, lines))}</nobr></qt>" if lines else ""


_FAULTS = Cache[Inputs, list[Fault]](most=64)


def lease_causes(owner: Property, position: int, today: date) -> dict[str, str]:
    """By field, what is wrong with a lease. A grid asks for each cell that it paints."""
    faults = _FAULTS.get(Inputs(owner, today), lambda: lease_faults(owner, today))
    return {each.field: each.cause for each in faults if each.lease == position}
