"""Rates written as 6.5%, 6.5 or 0.065, decided once for a column by which reading is plausible."""

from propdesk.importing.files.cells import as_text
from propdesk.importing.findings import Question
from propdesk.importing.records.column import Column, Habits
from propdesk.importing.records.numbers import read_numbers
from propdesk.portfolio.formats import from_percent

_PER = {"fraction": 1, "percent": 100, "bp": 10_000}
_WORDS = {"fraction": "a fraction", "percent": "percent", "bp": "basis points"}

# The sizes that each reading makes plausible. Where two overlap, the user is asked.
_Ranges = dict[str, tuple[float, float]]
_INTEREST: _Ranges = {"fraction": (0, 0.25), "percent": (0.16, 100)}
_YIELD: _Ranges = {"fraction": (0, 0.5), "percent": (0.4, 100)}
_SHARE: _Ranges = {"fraction": (0, 1), "percent": (1.000001, 100)}
_PLAUSIBLE: dict[str, _Ranges] = {
    "yield_": _YIELD,
    "exit_yield": _YIELD,
    "discount_rate": _YIELD,
    "share": _SHARE,
    "max_ltv": _SHARE,
    "margin": {"fraction": (0, 0.1), "percent": (0.1, 15), "bp": (20, 1500)},
    "repayment_rate": {"fraction": (0, 0.2), "percent": (0.2, 100)},
    "renewal_probability": _SHARE,
    "letting_fee": {"fraction": (0, 0.5), "percent": (1, 100)},
    "vacancy_rate": {"fraction": (0, 0.5), "percent": (0.5, 100)},
    "shift": {"fraction": (0, 0.03), "percent": (0.04, 3), "bp": (5, 1000)},
}


def read_rates(column: Column, habits: Habits) -> None:
    numbers = {
        row: (value, unit if unit in _PER else "")
        for row, (value, unit) in read_numbers(column, habits).items()
    }
    bare = {row: value for row, (value, unit) in numbers.items() if not unit and value}
    reading = _reading(column, bare, habits) if bare else "fraction"
    for row, (value, unit) in numbers.items():
        if unit == "fraction":
            column.values[row] = value
        elif unit or not value:
            column.values[row] = from_percent(value, _PER[unit or "fraction"])
        elif reading:
            column.values[row] = (
                value if reading == "fraction" else from_percent(value, _PER[reading])
            )


def _as_exported(column: Column, bare: dict[int, float], habits: Habits) -> bool:
    """A 6.5 that the user has typed into an export is no fraction, and is looked at as usual."""
    most = 2 if column.target.name == "max_ltv" else 1
    return all(row in habits.exported and abs(value) <= most for row, value in bare.items())


def _reading(column: Column, bare: dict[int, float], habits: Habits) -> str | None:
    ranges = _PLAUSIBLE.get(column.target.name, _INTEREST)
    fits = {
        reading: [row for row, value in bare.items() if low <= abs(value) <= high]
        for reading, (low, high) in ranges.items()
    }
    whole = [reading for reading, rows in fits.items() if len(rows) == len(bare)]
    first = next(iter(bare))
    stated = next((unit for unit in ("percent", "bp") if unit in column.heading.units), None)
    reading = habits.rates or (whole[0] if len(whole) == 1 else None)
    if not habits.rates and _as_exported(column, bare, habits):
        return "fraction"
    if not habits.rates and stated and stated not in whole:
        # Under "Yield (%)", a cell formatted as 6.5% still holds 0.065.
        typed = all(isinstance(column.cells[row], str) for row in bare)
        if stated == "bp" or (typed and column.target.name == "shift"):
            reading = stated
    if reading is None and len(whole) > 1:
        reading = stated or habits.rates_if_unclear
    if reading is None and not whole:
        usual = max(fits, key=lambda each: (len(fits[each]), each == "percent"))
        odd = next(row for row in bare if row not in fits[usual])
        if not any(odd in rows for rows in fits.values()):
            return "percent"  # too large under any reading, which the field's limit will say
        reading = habits.rates_if_unclear
        if reading is None:
            column.ask(
                Question.RATES,
                odd,
                f'"{as_text(column.cells[odd])}" would be {bare[odd] / _PER[usual] * 100:.6g}% if '
                f"read as {_WORDS[usual]} like the rest of the column. Write it with a % sign, or "
                "say how the column is written.",
            )
            return None
    text = as_text(column.cells[first])
    if reading is None:
        both = " or ".join(f"{bare[first] / _PER[each] * 100:.6g}%" for each in whole)
        column.ask(Question.RATES, first, f'"{text}" could be {both}. Say which.')
    else:
        size = bare[first] / _PER[reading] * 100
        column.report(f'Read as {_WORDS[reading]}: "{text}" is {size:.6g}%.', Question.RATES)
    return reading
