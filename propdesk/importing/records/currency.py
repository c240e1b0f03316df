"""The one currency of a table's amounts."""

import re

from propdesk.importing.findings import error
from propdesk.importing.records.reading import Reading
from propdesk.text.kinds import Kind
from propdesk.text.numbers import currency_in
from propdesk.text.words import fold, listed


def _currency_column(reading: Reading) -> dict[str, int]:
    """The currencies that a column of their own names, each with its first row."""
    found: dict[str, int] = {}
    for at, heading in enumerate(reading.table.headings):
        if fold(heading) in ("currency", "ccy", "curr", "currencycode", "wahrung", "devise"):
            cells = reading.table.columns[at]
            for text, number in {str(cells[n]): n for n in reversed(reading.records)}.items():
                code = text.upper() if re.fullmatch("[A-Za-z]{3}", text) else currency_in(text)
                found[code] = min(number, found.get(code, number))
    return dict(sorted(found.items(), key=lambda each: each[1]))


def table_currency(reading: Reading) -> str:
    codes = _currency_column(reading)
    seen: dict[str, tuple[int | None, str]] = {code: (row, "") for code, row in codes.items()}
    for column in reading.columns.values():
        if column.target.spec.kind is Kind.MONEY:
            signs = {column.heading.currency: None, **column.currencies}
            for currency, row in signs.items():
                seen.setdefault(currency, (row, column.target.title))
    seen.pop("", None)
    # A dollar sign may stand for any dollar, but a column that says USD means it.
    named = [e for e in seen if e in codes or sum(same_money(e, other) for other in seen) == 1]
    if len(named) > 1:
        text = f"The amounts are in {listed(named)}. Convert them to one currency."
        reading.findings.append(error(text, *seen[named[1]]))
    return named[0] if named else ""


def same_money(written: str, currency: str) -> bool:
    """$ and ¥ are read as USD and JPY, but other currencies are written with them too."""
    alike = {"USD": ("CAD", "AUD", "NZD", "HKD", "SGD", "MXN"), "JPY": ("CNY",)}
    return currency in (written, *alike.get(written, ()))
