"""Which column holds which field, by its heading, its values and its neighbours together."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import chain, islice
from statistics import median

from propdesk.importing.files.cells import Cell, as_text, column_letter
from propdesk.importing.findings import Finding, Question, Severity, error, note
from propdesk.importing.records import export_marks, field_values, headings, titles
from propdesk.importing.records.heading_rows import is_figure
from propdesk.importing.records.schema import CLOSE, HINT, LIKE, LOOSE, ImportField
from propdesk.importing.records.table import IN_ANY_UNITS, Table
from propdesk.importing.records.vocabulary import funding_headings, rent_roll_headings
from propdesk.importing.records.vocabulary.charge_codes import Charge, charge_named
from propdesk.importing.records.vocabulary.row_words import Status, means_no_tenant, stated_status
from propdesk.text.kinds import Kind
from propdesk.text.numbers import roughly
from propdesk.text.words import fold, listed, plain_words

FEET_IN_A_METRE = 1 / 0.3048**2
_SAMPLED = 300
# Added to a rank, so that a rival goes first if there is one.
_UNFIT, _HIDDEN, _EMPTY = 3.5, 7.0, 14.0
# A wrong guess at these changes every figure, so two rivals are asked about.
_DECISIVE = ("Rent", "Balance")
_UNITS_OF_MEASURE = ("m2", "qm", "sqm", "sf", "sqft", "st", "stk")
_CODE = re.compile(r"[A-Za-z]{0,4}[-_ ]?\d[\d._/-]*[A-Za-z]?")


@dataclass(slots=True)
class ColumnMap:
    """The column of each field and clue, by its title. `loose` ones were weak guesses."""

    columns: dict[str, int] = field(default_factory=dict)
    # The further columns of an amount that stands in several.
    parts: dict[str, list[int]] = field(default_factory=dict)
    loose: set[str] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True, slots=True, order=True)
class _Candidate:
    order: float
    at: int
    title: str
    rank: float


class Sample:
    """The first rows of figures, by which a column's values are judged."""

    def __init__(self, table: Table) -> None:
        self._table, self._cells = table, dict[int, list[Cell]]()
        rows = table.rows
        full = (n for n in chain(*table.body()) if len(rows[n]) - rows[n].count("") > 1)
        self.numbers = list(islice(full, _SAMPLED)) or list(islice(chain(*table.body()), _SAMPLED))

    def cells(self, at: int) -> list[Cell]:
        """Those that say something. A sparse column is looked at further down too."""
        if at not in self._cells:
            self._cells[at] = self._first_cells(self._table.columns[at])
        return self._cells[at]

    def _first_cells(self, column: Sequence[Cell]) -> list[Cell]:
        found = [cell for n in self.numbers if not field_values.is_blank(cell := column[n])]
        if found or len(self.numbers) < _SAMPLED:
            return found
        later = filter(None, column[self.numbers[-1] :])
        return [cell for cell in islice(later, _SAMPLED) if not field_values.is_blank(cell)]

    def ratio(self, over: int, under: int) -> float | None:
        """What one column is of another, if nearly all rows agree on it."""
        columns = self._table.columns
        pairs = [(roughly(columns[over][n]), roughly(columns[under][n])) for n in self.numbers]
        ratios = [top / bottom for top, bottom in pairs if top and bottom]
        usual = median(ratios) if ratios else None
        agreeing = [each for each in ratios if usual and abs(each / usual - 1) < 0.005]
        return usual if len(agreeing) >= 0.9 * len(ratios) else None

    @cached_property
    def texts(self) -> list[str]:
        rows = (self._table.rows[n] for n in self.numbers[:40])
        return [cell for row in rows for cell in row if isinstance(cell, str) and cell]


def _most(cells: Sequence[Cell], test: Callable[[str], object], share: float = 0.5) -> bool:
    return sum(bool(test(as_text(cell))) for cell in cells) >= share * len(cells)


def _are_names(cells: Sequence[Cell]) -> bool:
    named = [cell for cell in cells if not means_no_tenant(as_text(cell))]
    return not named or not _most(named, _CODE.fullmatch, 0.6)


def _are_charge_codes(cells: Sequence[Cell]) -> bool:
    named = {charge_named(as_text(cell)) for cell in cells if not is_figure(cell)}
    return Charge.RENT in named and len(set(cells)) <= max(len(cells) * 0.7, 6)


def _are_statuses(cells: Sequence[Cell]) -> bool:
    short = [cell for cell in cells if len(as_text(cell)) < 30 and not is_figure(cell)]
    found = Counter(stated_status(as_text(cell)) for cell in short)
    return Status.CURRENT in found and found.total() - found[None] >= 0.8 * len(cells)


def _are_loan_types(cells: Sequence[Cell]) -> bool:
    words = f"{funding_headings.FIXED}|{funding_headings.FLOATING}"
    return _most(cells, lambda text: len(text) < 25 and re.search(words, plain_words(text)), 0.9)


def _is_no_rate(text: str) -> bool:
    """As a flag, a clause, a date or a number of months is not."""
    size = roughly(text)
    return size is None or size > 15 or bool(re.search(r"[a-z]{3}|\d[/-]\d", text.casefold()))


def _are_row_types(cells: Sequence[Cell]) -> bool:
    has_loans = any(fold(as_text(cell)) == "loan" for cell in cells)
    return has_loans and _most(cells, lambda text: fold(text) in ("loan", "property", "prop"), 0.9)


# What the values must be like, where their kind does not say enough and the heading is unsure.
_TESTS: Mapping[str, Callable[[Sequence[Cell]], bool]] = {
    "Tenant": _are_names,
    "Sector": lambda cells: not _most(cells, lambda text: re.search(r"\d", text)),
    "Charge code": _are_charge_codes,
    "Indexation": lambda cells: not _most(cells, str.isdigit),
    "Rent frequency": lambda cells: _most(cells, lambda t: headings.parse_heading(t).period),
    "Row type": _are_row_types,
    "Repayment rate": lambda cells: all((roughly(cell) or 0) < 15 for cell in cells),
    "Principal paid": lambda cells: (
        any((roughly(cell) or 0) >= 15 for cell in cells) or not any(map(roughly, cells))
    ),
    "Unit": lambda cells: not _most(cells, lambda text: fold(text) in _UNITS_OF_MEASURE),
    "Room": lambda cells: not _most(cells, lambda text: re.fullmatch(r"[\d.]+", text)),
    "Sequence": lambda cells: _most(cells, lambda text: re.fullmatch(r"\d{1,3}([.-]\d+)?", text)),
}
# Headings that senders also use for something else, with the values that show it.
_MEANS_OTHER: Mapping[str, Callable[[Sequence[Cell]], bool]] = {
    "Recovery": lambda cells: _most(cells, is_figure),
    "Turnover": lambda cells: _most(
        cells, lambda text: text.endswith("%") or not re.search(r"\d", text)
    ),
    "Compounding": lambda cells: _most(cells, lambda text: fold(text) in ("yes", "no", "y", "n")),
    "Yield maintenance": lambda cells: _most(cells, _is_no_rate),
}
# Columns that their values give away, whatever their heading.
_BY_VALUES: Mapping[str, Callable[[Sequence[Cell]], bool]] = {
    "Status": _are_statuses,
    "Type": _are_loan_types,
    "Row type": _are_row_types,
}


def _fits(cells: Sequence[Cell], target: ImportField, rank: float) -> bool:
    if rank >= CLOSE and not _TESTS.get(target.title, bool)(cells):
        return False
    return sum(field_values.could_be(cell, target) for cell in cells) * 2 >= len(cells)


def map_columns(table: Table, chosen: Mapping[str, str], today: date = date.max) -> ColumnMap:
    """`chosen` gives headings by field title; an empty heading leaves the field unmapped."""
    found, sample = ColumnMap(), Sample(table)
    for title, heading in chosen.items():
        at = table.find_column(heading) if heading else None
        if at is not None:
            found.columns[title] = at
        elif heading:
            names = listed([f'"{each}"' for each in table.headings if each], 30)
            found.findings.append(
                error(f'There is no column "{heading}". Choose from {names}.', None, title)
            )
    candidates = sorted(each for each in _candidates(table, sample) if each.title not in chosen)
    taken = _assign(found, candidates, table, sample)
    _settle_charges(found, taken, chosen)
    for title, winner in list(taken.items()):
        free = [c for c in candidates if c.title == title and c.at not in found.columns.values()]
        if title == "Maturity" and "Other maturity" in table.schema.clues:
            others = [c.at for c in free if winner.order < c.order < HINT]
            if others and "Other maturity" not in chosen:
                found.columns["Other maturity"] = others[0]
        uses = _other_uses(winner, free, table)
        _weigh_rivals(found, winner, [c for c in free if c.at not in uses], table, sample, today)
        others = [c.at for c in (winner, *free) if c.rank != HINT and c.order < _HIDDEN]
        if parts := uses or _other_units(title, found.columns[title], others, table, sample):
            found.parts[title] = parts
    _ask_on_hints(found, candidates, table, sample)
    guessed = [
        f'"{table.label(found.columns[title])}" as {title}'
        for title, each in sorted(taken.items(), key=lambda item: item[1].at)
        if each.rank and title in found.columns
    ]
    found.findings += [note(f"Took {listed(guessed, 99)}.")] if guessed else []
    found.columns = {t: found.columns[t] for t in table.schema.roles if t in found.columns}
    found.loose = {title for title, each in taken.items() if each.rank >= LIKE}
    return found


def _candidates(table: Table, sample: Sample) -> Iterator[_Candidate]:
    schema, hidden = table.schema, table.sheets[0].hidden_columns
    # In propdesk's own export the headings are sure, whatever the values look like.
    is_ours = bool(export_marks.marked_rows(table))
    given_away = set() if is_ours else _BY_VALUES.keys() & schema.roles.keys()
    for at, ranks in enumerate(table.ranks):
        cells = sample.cells(at)
        for title, rank in (ranks if is_ours else _by_size(ranks, cells)).items():
            target, order = schema.roles[title], rank + _HIDDEN * (at in hidden)
            if cells and not is_ours and title in _MEANS_OTHER and _MEANS_OTHER[title](cells):
                continue
            is_sure = rank < LIKE and target.record is not None
            if not cells or (title in schema.measures and set(map(roughly, cells)) == {0}):
                order += _EMPTY
                if not (is_sure or cells):
                    continue
            elif not _fits(cells, target, rank):
                order += _UNFIT
                # Under a heading that leaves no doubt, what does not fit is wrong, and is told.
                if not is_sure or (target.spec.choices and rank >= CLOSE + 0.1):
                    continue
            if title == "Property" and rank >= CLOSE and not _are_names(cells):
                order += 0.5
            if title in ("Property key", "Sequence"):
                order += HINT  # only once the property or the loan has a column
            yield _Candidate(order, at, title, rank)
        for title in given_away - ranks.keys() if cells else ():
            if _BY_VALUES[title](cells):
                # "Loan" may head the column that says which rows are loans.
                order = -1.0 if title == "Row type" else LOOSE + 0.9
                yield _Candidate(order, at, title, LOOSE + 0.9)


def _by_size(ranks: Mapping[str, float], cells: Sequence[Cell]) -> Mapping[str, float]:
    """An amortisation of 0.02 is the part repaid in a year, and no term."""
    if "Amortisation (years)" not in ranks or not cells:
        return ranks
    is_small = 0 < max(roughly(cell) or 0 for cell in cells) < 0.08
    is_rate = is_small or _most(cells, lambda text: text.endswith("%"))
    return {"Repayment rate": LIKE} if is_rate else ranks


def _assign(
    found: ColumnMap, candidates: Sequence[_Candidate], table: Table, sample: Sample
) -> dict[str, _Candidate]:
    taken: dict[str, _Candidate] = {}
    for each in sorted(candidates, key=lambda c: (c.order, len(table.headings[c.at]), c.at)):
        if each.title in found.columns or each.at in found.columns.values() or each.rank == HINT:
            continue
        if not _suits_neighbours(each, candidates, found, table, sample):
            continue
        found.columns[each.title], taken[each.title] = each.at, each
    return taken


def _suits_neighbours(
    each: _Candidate,
    candidates: Sequence[_Candidate],
    found: ColumnMap,
    table: Table,
    sample: Sample,
) -> bool:
    if table.schema.id != "rent-roll":
        return True
    others = {c.title for c in candidates if c.at != each.at and c.order < HINT} | {*found.columns}
    own = {c.title for c in candidates if c.at == each.at}
    if each.title == "Market rent" and "Rent" in own:
        # A Sollmiete is what could be had only where an Istmiete says what is had.
        return "Rent" in found.columns and "ist" in _heading(table, found.columns["Rent"]).words
    if {"Property", "Tenant"} <= own:
        # "Name" beside "Unit", with a different value in each row, is a tenant.
        names = [as_text(cell) for cell in sample.cells(each.at)]
        varies = len(set(names)) > max(0.75 * len(names), 1)
        units = [c.at for c in candidates if c.title == "Unit" and c.order < LOOSE]
        is_of_unit = "Tenant" not in others and units and (varies or each.at > units[0])
        is_tenant = bool("Property" in others or is_of_unit or any(map(means_no_tenant, names)))
        return is_tenant == (each.title == "Tenant")
    if {"Property", "Unit"} <= own and _heading(table, each.at).words == "objekt":
        # In Switzerland an Objekt is a unit, and its Liegenschaft stands in the title.
        above = " ".join(as_text(cell) for row in table.rows[: table.blocks[0].top] for cell in row)
        return ("liegenschaft" in above.casefold()) == (each.title == "Unit")
    if each.title == "Operating costs" and _heading(table, each.at).words.startswith("outgoings"):
        # Outgoings that add up to a gross income are what the tenant pays.
        return "Total charges" not in others
    if each.title == "Units" and "Unit" in own:
        return "Tenant" not in others or bool({"Unit", "Property"} & others)
    return True


def _settle_charges(
    found: ColumnMap, taken: dict[str, _Candidate], chosen: Mapping[str, str]
) -> None:
    """An "Amount" is a charge only beside a code, and it holds the rent if nothing else does."""
    if "Charge amount" in taken and "Charge code" not in found.columns:
        del found.columns["Charge amount"], taken["Charge amount"]
    if "Charge amount" in found.columns and "Rent" not in chosen:
        rent = taken.get("Rent")
        if rent is None or rent.order >= LOOSE:
            found.columns["Rent"] = found.columns.pop("Charge amount")
            taken["Rent"] = _Candidate(LIKE, found.columns["Rent"], "Rent", LIKE)
            taken.pop("Charge amount", None)


def _other_uses(winner: _Candidate, free: Sequence[_Candidate], table: Table) -> list[int]:
    """Such as "Retail area" beside "Office area": the same heading, but for the use."""

    def apart_from_use(at: int) -> tuple[list[str], int]:
        words, uses = re.subn(rent_roll_headings.USES, "", _heading(table, at).words)
        return words.split(), uses

    own = apart_from_use(winner.at)
    if winner.title not in ("Rent", "Market rent", "Area") or not own[1]:
        return []
    if winner.title != "Area" and _heading(table, winner.at).per_area:
        return []
    return [c.at for c in free if c.order < _HIDDEN and apart_from_use(c.at) == own]


def _other_units(
    title: str, main: int, others: Sequence[int], table: Table, sample: Sample
) -> list[int]:
    """Such as "Annual rent" for the shops, where the flats have a "Monthly rent"."""

    def is_apart(at: int) -> bool:
        ours, theirs = table.columns[main], table.columns[at]
        if sum(ours[n] != "" != theirs[n] for n in sample.numbers) > 2:
            return False
        both = [ours[n] != "" for n in chain(*table.body()) if roughly(theirs[n])]
        return sum(both) * 2 < len(both)

    units = _heading(table, main).units
    differing = (at for at in others if _heading(table, at).units != units)
    return list(filter(is_apart, differing)) if title in IN_ANY_UNITS else []


def _weigh_rivals(
    found: ColumnMap,
    winner: _Candidate,
    free: Sequence[_Candidate],
    table: Table,
    sample: Sample,
    today: date,
) -> None:
    title, target = winner.title, table.schema.roles[winner.title]
    if target.record is None:
        return
    rivals = [each for each in free if each.order < _EMPTY and each.rank != HINT]
    hidden = [each for each in rivals if each.order >= _HIDDEN and each.rank <= winner.rank]
    if hidden and winner.order < _HIDDEN:
        text = f'Took "{table.label(winner.at)}", not the hidden "{table.label(hidden[0].at)}".'
        found.findings.append(note(text, None, title))
    tied = [each for each in rivals if abs(each.order - winner.order) < 0.005]
    if target.spec.kind is Kind.MONEY:
        # The same amounts over another period are no rivals. The yearly ones are the most exact.
        twins = [each for each in rivals if _same_amounts(each.at, winner.at, table, sample)]
        periods = {each: _heading(table, each.at).period for each in (winner, *twins, *tied)}
        if len(set(periods.values()) - {None}) > 1:
            twins = [*twins, *(each for each in tied if periods[each] != periods[winner])]
        best = min((winner, *twins), key=lambda each: (periods[each] != "year", not periods[each]))
        found.columns[title] = best.at
        tied = [each for each in tied if each not in twins]
    if title == "Area":
        twins = [each for each in rivals if _same_area(each.at, winner.at, sample)]
        found.columns[title] = _as_quoted([each.at for each in (winner, *twins)], table)
        tied = [each for each in tied if each not in twins]
    days = {c.at: titles.date_in(table.headings[c.at]) or date.max for c in (winner, *tied)}
    if tied and len(set(days.values()) - {date.max}) == len(days) and min(days.values()) <= today:
        found.columns[title] = max((at for at in days if days[at] <= today), key=days.__getitem__)
        return
    tied = [each for each in tied if sample.cells(each.at) != sample.cells(winner.at)]
    if tied and (winner.rank < LIKE or title in _DECISIVE):
        columns = [each.at for each in (winner, *tied)]
        names = [f'"{table.headings[at]}" (column {column_letter(at)})' for at in columns]
        found.findings.append(
            _which_column(f"It could be {' or '.join(names)}. Choose one.", title, columns, table)
        )


def _heading(table: Table, at: int) -> headings.Heading:
    return headings.parse_heading(table.headings[at])


def _same_area(one: int, other: int, sample: Sample) -> bool:
    ratio = sample.ratio(one, other)
    return ratio is not None and abs(max(ratio, 1 / ratio) / FEET_IN_A_METRE - 1) < 0.01


def _as_quoted(areas: Sequence[int], table: Table) -> int:
    """The area whose unit the rents are quoted for, or else the first."""
    others = (_heading(table, at) for at in range(len(table.headings)))
    quoted = {each.area_unit for each in others if "per area" in each.units}
    return min(areas, key=lambda at: (_heading(table, at).area_unit not in quoted, at))


def _same_amounts(one: int, other: int, table: Table, sample: Sample) -> bool:
    if _heading(table, one).per_area != _heading(table, other).per_area:
        return False
    ratio = sample.ratio(one, other)
    return ratio is not None and any(
        abs(max(ratio, 1 / ratio) / times - 1) < 0.005 for times in (1, 3, 4, 12, 52)
    )


def _ask_on_hints(
    found: ColumnMap, candidates: Sequence[_Candidate], table: Table, sample: Sample
) -> None:
    """A column that looks like something we use is never just listed as ignored."""
    hinted: dict[str, list[int]] = {}
    for each in candidates:
        is_free = each.at not in found.columns.values() and each.title not in found.columns
        if is_free and each.rank == HINT and each.order < _EMPTY:
            hinted.setdefault(each.title, []).append(each.at)
    if "Value" in found.columns:
        hinted.pop("Yield", None)
    for title, columns in hinted.items():
        names = listed([f'"{table.label(at)}"' for at in columns])
        first = as_text(sample.cells(columns[0])[0])[:40]
        text = f'{names} (such as "{first}") may hold it. Say whether to read it so.'
        optional = title != table.schema.amount and not table.schema.roles[title].spec.required
        found.findings.append(_which_column(text, title, columns, table, optional))
        if not optional:
            found.columns[title] = columns[0]  # so that the other questions can be asked now too


def _which_column(
    text: str, title: str, columns: Sequence[int], table: Table, optional: bool = False
) -> Finding:
    offered = [(table.address(at), f"{column_letter(at)}: {table.label(at)}") for at in columns]
    offered += Question.COLUMNS.value if optional else ()
    return Finding(
        Severity.ERROR, text, None, title, Question.COLUMNS, subject=title, offered=tuple(offered)
    )
