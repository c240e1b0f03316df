"""Values properties in batches by method, and reuses those that have not changed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import chain, count, pairwise, repeat

import numpy as np

from propdesk.analytics import solve_rate
from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats, ratio
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Assumptions, Method, Property
from propdesk.portfolio.checks import Fault, blocking_faults
from propdesk.portfolio.properties import AT_A_YIELD, rate_field
from propdesk.valuation.exit_values import equivalent_yields
from propdesk.valuation.exposure import WIDTH, Exposure
from propdesk.valuation.pricers import PRICERS, CashFlow, Pricer
from propdesk.valuation.property_terms import PropertyTerms
from propdesk.valuation.record_arrays import optional
from propdesk.valuation.remarks import Remark, remarks_on
from propdesk.valuation.shift_curves import Curves
from propdesk.valuation.tenancies import Tenancies, join, spans

# Amounts are the owner's share. `scale` turns a whole, gross value into the owner's net one.
_ROW = np.dtype(
    [
        ("money", np.float64, WIDTH),
        ("rate", np.float64),
        ("headroom", np.float64),
        ("scale", np.float64),
        ("share", np.float64),
        ("gross", np.float64),
        ("income", np.float64),
        ("market_income", np.float64),
        ("yield", np.float64),
        ("from_rate", np.float64),
        ("exit_yield", np.float64),
    ]
)


@dataclass(frozen=True)
class PropertyBook:
    """Every property's figures, in the portfolio's order; NaN for one that could not be valued."""

    properties: Sequence[Property]
    today: date
    assumed: Assumptions
    leases: Tenancies
    rows: np.ndarray
    faults: Sequence[Sequence[Fault]]
    remarks: Sequence[Sequence[Remark]]
    curves: Curves = field(default_factory=Curves, repr=False, compare=False)

    @cached_property
    def terms(self) -> PropertyTerms:
        return PropertyTerms(self.properties, self.leases, self.assumed, self.today)

    @cached_property
    def row_of(self) -> dict[str, int]:
        """By id."""
        return {each.id: row for row, each in enumerate(self.properties)}

    @property
    def exposure(self) -> Exposure:
        return Exposure(self.rows["money"])

    @property
    def valued(self) -> BoolArray:
        return np.isfinite(self.exposure.value)

    def figure(self, name: str) -> FloatArray:
        return np.asarray(self.rows[name])

    @property
    def macaulay(self) -> FloatArray:
        """Undefined for a cash flow, whose exit value is not a fixed flow."""
        fixed = [each.method is not Method.DCF for each in self.properties]
        return np.where(fixed, self.exposure.plain.duration * (1 + self.figure("rate")), np.nan)

    def equivalent_yields(self, rows: IntArray) -> FloatArray:
        """The yields at which term and reversion gives today's values; NaN where none does."""
        methods = [self.properties[row].method for row in rows.tolist()]
        own = np.array([each is Method.TERM_AND_REVERSION for each in methods], dtype=bool)
        yields = np.where(own, self.figure("rate")[rows], np.nan)
        gross = self.figure("gross") / self.figure("share")
        others = np.flatnonzero(~own & (gross[rows] > 0))
        for part, batch in self.terms.batches(rows[others], Pricer.BATCH):
            yields[others[part]] = equivalent_yields(batch, gross[rows[others[part]]])
        return yields

    def exit_yields(self, rows: IntArray) -> FloatArray:
        """The stated ones, and else today's equivalent yields."""
        yields = self.figure("exit_yield")[rows]
        blank = ~(yields > 0)
        yields[blank] = self.equivalent_yields(rows[blank])
        return yields

    def values_after(self, weights: FloatArray, shifts: FloatArray, effective: bool) -> FloatArray:
        """The weighted total by full revaluation at each shift."""
        values = self.curves.values(
            (floats(shifts).tobytes(), effective),
            weights != 0,
            lambda wanted: self._gross_after(wanted, shifts[:, None], effective),
        )
        return floats(self._weighted(weights, values).sum(axis=1))

    def each_after(self, weights: FloatArray, shifts: FloatArray, effective: bool) -> FloatArray:
        """Weighted values by full revaluation. They and the shifts are cases × properties."""
        return self._weighted(weights, self._gross_after(weights != 0, shifts, effective))

    def _weighted(self, weights: FloatArray, gross: FloatArray) -> FloatArray:
        scale = weights * self.figure("scale")
        return np.multiply(scale, gross, out=np.zeros_like(gross), where=weights != 0)

    def _gross_after(self, wanted: BoolArray, shifts: FloatArray, effective: bool) -> FloatArray:
        values = np.zeros((len(shifts), len(wanted)))
        shifts = np.broadcast_to(shifts, values.shape)
        for _, chosen, pricer in _batches(self.terms, wanted):
            rates = self.figure("rate")[chosen]
            for case, own in enumerate(shifts[:, chosen]):
                values[case, chosen] = pricer.value(rates, own, effective)
        return values


def value_properties(
    properties: Sequence[Property],
    today: date,
    assumed: Assumptions,
    previous: PropertyBook | None = None,
) -> PropertyBook:
    """Records are immutable, so a property that is the same object has the same figures."""
    if previous is None or previous.today != today or previous.assumed != assumed:
        return _value_afresh(properties, today, assumed)
    if previous.properties is properties:
        return previous
    known = dict(zip(map(id, previous.properties), count()))
    rows = np.fromiter(map(known.get, map(id, properties), repeat(-1)), np.int64, len(properties))
    new = rows < 0
    fresh = _value_afresh([properties[at] for at in np.flatnonzero(new).tolist()], today, assumed)
    return fresh if new.all() else _spliced(properties, previous, fresh, rows)


def _spliced(
    properties: Sequence[Property], previous: PropertyBook, fresh: PropertyBook, known: IntArray
) -> PropertyBook:
    """`known` is each property's previous row, or −1. Neighbours are copied a run at a time."""
    new = known < 0
    rows = np.where(new, np.cumsum(new) - 1, known)
    cuts = np.flatnonzero((np.diff(rows) != 1) | np.diff(new)) + 1
    books = [(book, spans(book.leases, len(book.rows))) for book in (previous, fresh)]
    runs, lease_runs, counts = [], [], []
    for first, stop in pairwise([0, *cuts.tolist(), len(rows)]):
        (book, edges), start, end = books[int(new[first])], rows[first], rows[stop - 1] + 1
        runs.append((book, slice(start, end)))
        lease_runs.append((book.leases, slice(edges[start], edges[end])))
        counts.append(np.diff(edges[start : end + 1]))
    return PropertyBook(
        properties,
        fresh.today,
        fresh.assumed,
        join(lease_runs, np.concatenate(counts)),
        np.concatenate([book.rows[run] for book, run in runs]),
        list(chain.from_iterable(book.faults[run] for book, run in runs)),
        list(chain.from_iterable(book.remarks[run] for book, run in runs)),
        previous.curves.carried(known),
    )


def _batches(terms: PropertyTerms, wanted: BoolArray) -> Iterator[tuple[Method, IntArray, Pricer]]:
    by_method: dict[Method, list[int]] = {}
    for row in np.flatnonzero(wanted).tolist():
        by_method.setdefault(terms.properties[row].method, []).append(row)
    for method, own in by_method.items():
        rows, pricer = np.array(own), PRICERS[method]
        for part, batch in terms.batches(rows, pricer.BATCH):
            yield method, rows[part], pricer(batch)


def _value_afresh(
    properties: Sequence[Property], today: date, assumed: Assumptions
) -> PropertyBook:
    terms = PropertyTerms.read(properties, assumed, today)
    faults = [blocking_faults(each, today) for each in properties]
    remarks: list[list[Remark]] = [[] for _ in properties]
    rows = np.full(len(properties), np.nan, dtype=_ROW)
    rows["share"] = [each.share for each in properties]
    sound = np.array([not found for found in faults], dtype=bool)
    for method, chosen, pricer in _batches(terms, sound):
        rows[chosen] = _price(method, pricer)
        money = rows["money"][chosen]
        figures = np.column_stack([rows["rate"][chosen], money[:, :3]]).tolist()
        answered = np.isfinite(money).all(axis=1)
        for at, found in enumerate(remarks_on(method, pricer)):
            row, subject = chosen[at], pricer.terms.properties[at]
            if answered[at]:
                remarks[row] = found + _value_remarks(subject, *figures[at])
            else:
                rows["money"][row] = np.nan
                faults[row] = [_no_answer(subject)]
    return PropertyBook(properties, today, assumed, terms.leases, rows, faults, remarks)


def _price(method: Method, pricer: Pricer) -> np.ndarray:
    terms = pricer.terms
    rows = np.full(terms.count, np.nan, dtype=_ROW)
    share, to_gross = terms.given("share"), 1 + terms.setting("purchasers_costs")
    rates, scale = np.full(terms.count, np.nan), share
    if method is not Method.EXTERNAL:
        rates, scale = terms.given(rate_field(method)), share / to_gross
        held = optional([each.held_value for each in terms.properties])
        if not np.isnan(held).all():
            rows["from_rate"] = pricer.value(rates) / to_gross
            solved = solve_rate(pricer.value, held * to_gross, lowest=pricer.lowest_rate())
            rates = np.where(np.isnan(held), rates, solved)
    rows["money"] = pricer.exposure(rates).money * scale[:, None]
    rows["rate"], rows["scale"], rows["share"] = rates, scale, share
    rows["headroom"] = pricer.headroom(rates)
    rows["gross"] = rows["money"][:, 0] * to_gross
    rows["exit_yield"] = (
        pricer.exit_yield if isinstance(pricer, CashFlow) else terms.given("exit_yield")
    )
    owned = np.where(terms.lease_counts > 0, share, np.nan)
    rows["income"] = terms.income_today() * owned
    rows["market_income"] = terms.income_fully_let() * owned
    by_yield = method in AT_A_YIELD
    rows["yield"] = rates if by_yield else ratio(rows["income"], rows["gross"])
    return rows


def _no_answer(subject: Property) -> Fault:
    if subject.method is Method.DCF and subject.exit_yield is None and subject.yield_ is None:
        return Fault(
            "exit_yield", "It cannot be worked out from the value and the rents. Enter it."
        )
    if subject.method is Method.DCF and subject.held_value is None:
        return Fault("exit_yield", "It is too close to zero to move by a basis point. Raise it.")
    if subject.held_value is not None:
        return Fault(
            "value",
            "No rate from 0.01% to 100% gives this value. Check it, the rents and the costs.",
        )
    return Fault("method", f"The {subject.method} method needs a passing rent. Enter one.")


def _value_remarks(
    subject: Property, rate: float, value: float, money_duration: float, money_convexity: float
) -> list[Remark]:
    notes = []
    if value <= 0:
        notes.append(
            Note(
                NoteKind.UNDEFINED,
                "There is no net income to value at {}, so duration is undefined there.",
                remedy=Remedy("leases", "rent"),
            )
        )
    elif rate < 0.01 or rate > 0.3:
        notes.append(
            Note(
                NoteKind.DOUBTFUL,
                "The yield or discount rate of {} is under 1% or over 30%. Check it.",
                remedy=Remedy("properties", "yield_"),
            )
        )
    elif subject.method is Method.EXTERNAL and not 0.1 < money_duration / value < 100:
        notes.append(
            Note(
                NoteKind.DOUBTFUL,
                "The three external values of {} give an unlikely duration. Check the shift, and "
                "that Value down is the value when rates fall.",
                remedy=Remedy("properties", "shift"),
            )
        )
    elif subject.method is Method.EXTERNAL and money_convexity < 0:
        notes.append(
            Note(
                NoteKind.DOUBTFUL,
                "The three external values of {} give a negative convexity. If they are rounded, "
                "use a larger shift.",
                remedy=Remedy("properties", "shift"),
            )
        )
    return [Remark(note, "property", subject.name) for note in notes]
