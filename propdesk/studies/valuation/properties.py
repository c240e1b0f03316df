"""Values properties in batches by method, and reuses those that have not changed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from propdesk.analytics import solve_rate
from propdesk.analytics.arrays import BoolArray, FloatArray, IntArray, floats, ratio
from propdesk.portfolio import Assumptions, Method, Property
from propdesk.portfolio.checks import Fault, property_faults
from propdesk.portfolio.properties import rate_field
from propdesk.studies.valuation.exposure import WIDTH, Exposure
from propdesk.studies.valuation.pricers import PRICERS, Pricer
from propdesk.studies.valuation.remarks import Remark, remarks_on
from propdesk.studies.valuation.tenancies import Tenancies, join, optional, spans, take, tenancies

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
    ]
)


@dataclass(frozen=True, slots=True)
class PropertyBook:
    """Every property's figures, in the portfolio's order; NaN for one that could not be valued."""

    properties: Sequence[Property]
    today: date
    assumed: Assumptions
    leases: Tenancies
    rows: np.ndarray
    faults: Sequence[Sequence[Fault]]
    remarks: Sequence[Sequence[Remark]]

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

    def values_after(self, weights: FloatArray, shifts: FloatArray, effective: bool) -> FloatArray:
        """The weighted total by full revaluation at each shift."""
        return floats(self.each_after(weights, shifts[:, None], effective).sum(axis=1))

    def each_after(self, weights: FloatArray, shifts: FloatArray, effective: bool) -> FloatArray:
        """Weighted values by full revaluation. They and the shifts are cases × properties."""
        values = np.zeros((len(shifts), len(weights)))
        shifts = np.broadcast_to(shifts, values.shape)
        for _, chosen, pricer in _batches(
            self.properties, self.leases, self.assumed, self.today, weights != 0
        ):
            rates, scale = self.figure("rate")[chosen], (weights * self.figure("scale"))[chosen]
            for case, own in enumerate(shifts[:, chosen]):
                values[case, chosen] = scale * pricer.value(rates, own, effective)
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
    known = {id(each): row for row, each in enumerate(previous.properties)}
    fresh = _value_afresh([each for each in properties if id(each) not in known], today, assumed)
    known |= {id(each): len(previous.rows) + row for row, each in enumerate(fresh.properties)}
    order = np.array([known[id(each)] for each in properties], dtype=np.int64)
    edges = np.append(
        spans(previous.leases, len(previous.rows))[:-1],
        spans(fresh.leases, len(fresh.rows)) + len(previous.leases.owner),
    )
    faults, remarks = [*previous.faults, *fresh.faults], [*previous.remarks, *fresh.remarks]
    return PropertyBook(
        properties,
        today,
        assumed,
        take(join(previous.leases, fresh.leases), edges[order], edges[order + 1]),
        np.concatenate([previous.rows, fresh.rows])[order],
        [faults[row] for row in order],
        [remarks[row] for row in order],
    )


def _batches(
    properties: Sequence[Property],
    leases: Tenancies,
    assumed: Assumptions,
    today: date,
    wanted: BoolArray,
) -> Iterator[tuple[Method, IntArray, Pricer]]:
    edges = spans(leases, len(properties))
    for method, pricer in PRICERS.items():
        chosen = np.flatnonzero(wanted & np.array([p.method is method for p in properties], bool))
        if len(chosen):
            own = take(leases, edges[chosen], edges[chosen + 1])
            yield (
                method,
                chosen,
                pricer([properties[row] for row in chosen.tolist()], own, assumed, today),
            )


def _value_afresh(
    properties: Sequence[Property], today: date, assumed: Assumptions
) -> PropertyBook:
    leases = tenancies(properties, today, assumed)
    faults = [property_faults(each) for each in properties]
    remarks: list[list[Remark]] = [[] for _ in properties]
    rows = np.full(len(properties), np.nan, dtype=_ROW)
    rows["share"] = [each.share for each in properties]
    sound = np.array([not found for found in faults], dtype=bool)
    for method, chosen, pricer in _batches(properties, leases, assumed, today, sound):
        rows[chosen] = _price(method, pricer)
        on_leases = remarks_on(method, pricer)
        for row, found in zip(chosen, on_leases, strict=True):
            if np.isfinite(rows["money"][row]).all():
                remarks[row] = found + _value_remarks(properties[row], rows[row])
            else:
                rows["money"][row] = np.nan
                faults[row] = [_no_answer(properties[row])]
    return PropertyBook(properties, today, assumed, leases, rows, faults, remarks)


def _price(method: Method, pricer: Pricer) -> np.ndarray:
    rows = np.full(pricer.count, np.nan, dtype=_ROW)
    share, to_gross = pricer.given("share"), 1 + pricer.setting("purchasers_costs")
    rates, scale = np.full(pricer.count, np.nan), share
    if method is not Method.EXTERNAL:
        rates, scale = pricer.given(rate_field(method)), share / to_gross
        held = optional([each.held_value for each in pricer.properties])
        if not np.isnan(held).all():
            rows["from_rate"] = pricer.value(rates) / to_gross
            solved = solve_rate(pricer.value, held * to_gross, lowest=pricer.lowest_rate())
            rates = np.where(np.isnan(held), rates, solved)
    rows["money"] = pricer.exposure(rates).money * scale[:, None]
    rows["rate"], rows["scale"], rows["share"] = rates, scale, share
    rows["headroom"] = pricer.headroom(rates)
    rows["gross"] = rows["money"][:, 0] * to_gross
    let = pricer.per_property(np.ones_like(pricer.leases.rent)) > 0
    for name, rents in (
        ("income", pricer.leases.passing),
        ("market_income", pricer.leases.market_rent),
    ):
        rows[name] = np.where(let, (pricer.per_property(rents) - pricer.costs) * share, np.nan)
    by_yield = method in (Method.CAPITALISATION, Method.TERM_AND_REVERSION)
    rows["yield"] = rates if by_yield else ratio(rows["income"], rows["gross"])
    return rows


def _no_answer(subject: Property) -> Fault:
    if subject.method is Method.DCF and subject.held_value is None:
        return Fault("exit_yield", "It is too close to zero to move by a basis point. Raise it.")
    if subject.held_value is not None:
        return Fault(
            "value",
            "No rate from 0.01% to 100% gives this value. Check it, the rents and the costs.",
        )
    return Fault("method", f"The {subject.method} method needs a passing rent. Enter one.")


def _value_remarks(subject: Property, row: np.void) -> list[Remark]:
    value, money_duration, money_convexity = row["money"][:3]
    texts = []
    if value <= 0:
        texts.append("There is no net income to value at {}, so duration is undefined there.")
    elif row["rate"] < 0.01 or row["rate"] > 0.3:
        texts.append("The yield or discount rate of {} is under 1% or over 30%. Check it.")
    elif subject.method is Method.EXTERNAL and not 0.1 < money_duration / value < 100:
        texts.append(
            "The three external values of {} give an unlikely duration. Check the shift, and that "
            "Value down is the value when rates fall."
        )
    elif subject.method is Method.EXTERNAL and money_convexity < 0:
        texts.append(
            "The three external values of {} give a negative convexity. If they are rounded, use "
            "a larger shift."
        )
    return [Remark(text, "property", subject.name) for text in texts]
