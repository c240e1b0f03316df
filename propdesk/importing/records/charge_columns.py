"""Columns that each hold one charge beside the rent, such as PETFEE or Nebenkosten."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from propdesk.importing.records import headings, values
from propdesk.importing.records.options import Options, RowKind
from propdesk.importing.records.row_facts import RowFacts
from propdesk.importing.records.rows import Rows
from propdesk.importing.records.schema import RENT_ROLL, ImportField
from propdesk.importing.records.vocabulary import charges
from propdesk.importing.records.vocabulary.charges import Charge
from propdesk.text.numbers import roughly
from propdesk.text.words import fold

_SAMPLED = 200


def charge_columns(
    facts: RowFacts, rows: Rows, options: Options, used: Collection[int]
) -> Iterator[tuple[ImportField, int]]:
    """Each as a field of its own, with its column."""
    table = facts.table
    if table.schema is not RENT_ROLL or "Rent" not in facts.columns:
        return
    sample = rows.of_kind(RowKind.RECORD)[:_SAMPLED]
    free = [at for at in range(len(table.labels)) if at not in used]
    amounts = [at for at in free if _holds_amounts(facts, at, sample)]
    whole = [at for at in amounts if not headings.parse_heading(table.headings[at]).per_area]
    adding_up = _parts_of_total(facts, whole, sample)
    answered = set(map(fold, options.charges))
    taken = [table.headings[at] for at in facts.columns.values()]
    for at in free:
        text = table.headings[at]
        is_named = at in amounts and _names_a_charge(text) and not _is_twin(text, taken)
        is_named = is_named and not _is_within_rent(facts, at, amounts, sample)
        is_charge = is_named or at in adding_up or fold(text) in answered
        if is_charge and text and text not in RENT_ROLL.roles and text not in taken:
            like = RENT_ROLL.clues["Charge amount"]
            taken.append(text)
            yield replace(like, spec=replace(like.spec, title=text)), at


def _holds_amounts(facts: RowFacts, at: int, sample: Sequence[int]) -> bool:
    cells = [cell for n in sample if not values.is_blank(cell := facts.table.columns[at][n])]
    numbers = [roughly(cell) for cell in cells]
    return None not in numbers and any(numbers) and not any(str(c).endswith("%") for c in cells)


def _names_a_charge(text: str) -> bool:
    """Another column of rent is the same rent in another form, unless a total says otherwise."""
    heading = headings.parse_heading(text)
    charge = charges.charge_named(heading.words)
    is_subsidy = re.search(r"subsid|\bhap\b", heading.words)
    if charge in (None, Charge.IGNORE) or (charge is Charge.RENT and not is_subsidy):
        return False
    if heading.per_area or "percent" in heading.units:
        return False
    if re.search(charges.NO_CHARGE_HEADING, heading.words) and not heading.period:
        return False
    return bool(re.search(charges.CHARGE_HEADING, heading.words))


def _is_within_rent(
    facts: RowFacts, at: int, amounts: Sequence[int], sample: Sequence[int]
) -> bool:
    """A contract rent is what the tenant pays and the subsidy together."""
    columns, rents = facts.table.columns, facts.of("Rent")
    rests = [(roughly(rents[n]) or 0) - (roughly(columns[at][n]) or 0) for n in sample]
    return any(
        all(
            abs((roughly(columns[other][n]) or 0) - rest) < 0.51
            for n, rest in zip(sample, rests, strict=True)
        )
        for other in amounts
        if other != at
    )


def _is_twin(text: str, taken: Sequence[str]) -> bool:
    """Whether it is a column that is read already, over another period."""
    keys = set(headings.parse_heading(text).keys)
    return any(keys.intersection(headings.parse_heading(other).keys) for other in taken)


def _parts_of_total(facts: RowFacts, amounts: Sequence[int], sample: Sequence[int]) -> list[int]:
    """The columns next to the rent that, with it, give the column of total charges."""
    if "Total charges" not in facts.columns or "Charge code" in facts.columns:
        return []
    columns, rent = facts.table.columns, facts.columns["Rent"]
    titles = ("Rent", "Other income", "Recoverable costs")
    read = [facts.columns[title] for title in titles if title in facts.columns]
    after = [at for at in amounts if at > rent]
    before = [at for at in amounts if at < rent][::-1]
    for back in range(min(len(before), 12) + 1):
        for ahead in range(len(after) + 1):
            parts = [*before[:back], *after[:ahead]]
            if all(
                abs(
                    sum(roughly(columns[at][n]) or 0 for at in (*read, *parts))
                    - (roughly(facts.of("Total charges")[n]) or 0)
                )
                < 0.51
                for n in sample
            ):
                return parts
    return []
