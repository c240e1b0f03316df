"""Monthly cash-flow valuation, beside rangekeeper's of the same leases."""

import json
import math
import subprocess
from datetime import timedelta
from pathlib import Path

import numpy as np

from propdesk.portfolio import Method
from propdesk.portfolio.leases import LETTING
from propdesk.valuation import value_portfolio
from propdesk.valuation.pricers import CashFlow
from propdesk.valuation.property_terms import PropertyTerms
from tests.benchmarks.made_up import ASSUMED, TODAY, made_up_portfolio
from tests.benchmarks.measuring import race
from tests.benchmarks.rows import PeerAbsentError, Row

HERE = Path(__file__).parent
PEER_PYTHON = HERE.parents[1] / ".tools" / "rangekeeper" / "bin" / "python"


def _days_to(day):
    """By 30E/360."""
    months = 12 * (day.year - TODAY.year) + day.month - TODAY.month
    return 30 * months + min(day.day, 30) - min(TODAY.day, 30)


def _month(years):
    return math.floor(years * 12 + 0.5)


def _events(lease):
    """When things happen under the present lease. A vacant unit's lease ends now."""
    if not lease.rent:
        return {"start": 0, "end": 0, "anniversary": 0, "review": None, "steps": []}
    start = _days_to(lease.start)
    breaks = lease.assume_break and lease.break_date and lease.break_date > TODAY
    end = lease.break_date if breaks else lease.end
    return {
        "start": max(start, 0),
        "end": end and max(_days_to(end), 0),
        "anniversary": start + 360 if start >= 0 else 360 - -start % 360,
        "review": lease.next_review and _days_to(lease.next_review),
        "steps": [(_days_to(n.date), n.amount) for n in lease.steps if _days_to(n.date) > 0],
    }


def _lease_terms(lease, subject):
    own = (getattr(lease, name) for name in LETTING)
    void, free, renewal, fee, works, term = (
        ASSUMED.in_force(name, subject) if stated is None else stated
        for name, stated in zip(LETTING, own, strict=True)
    )
    linked = max(min(ASSUMED.inflation, lease.index_cap or 1), lease.index_floor or 0)
    return _events(lease) | {
        "rent": lease.rent,
        "market_rent": lease.market_rent,
        "rise": linked if lease.indexation == "CPI" else lease.indexation or 0,
        "cycle": lease.review_cycle and 30 * _month(lease.review_cycle),
        "upward_only": lease.upward_only,
        "void": round(30 * void),
        "unpaid": round(30 * (void + free)),
        "new_term": 30 * _month(term),
        "renewal": renewal if lease.rent and lease.end else 0,
        "fee": fee,
        "improvements": works * lease.area,
    }


def _property_terms(subject):
    """All that the peer needs, worked out for it off its clock."""
    assumed = ("inflation", "growth", "timing", "sale_costs", "purchasers_costs")
    return {name: ASSUMED.in_force(name, subject) for name in assumed} | {
        "months": _month(ASSUMED.in_force("holding_period", subject)),
        "rate": subject.discount_rate,
        "exit_yield": subject.exit_yield,
        "costs": subject.operating_costs,
        "leases": [_lease_terms(each, subject) for each in subject.leases],
    }


def _rangekeeper(properties):
    given = {
        "first_day": str(TODAY + timedelta(1)),
        "properties": [_property_terms(each) for each in properties],
    }
    command = [PEER_PYTHON, "-I", HERE / "rangekeeper_peer.py"]
    done = subprocess.run(
        command, input=json.dumps(given), stdout=subprocess.PIPE, text=True, check=True
    )
    answer = json.loads(done.stdout)
    return answer["seconds"], answer["values"]


def run(leases=2000, rounds=2):
    if not any(PEER_PYTHON.parents[1].glob("lib/*/site-packages/rangekeeper")):
        raise PeerAbsentError("rangekeeper is not installed; ./run bench cash_flows installs it.")
    made = made_up_portfolio(leases, methods={Method.DCF: 1})
    # Both sides discount at a given rate; neither solves for one.
    properties = [each.replace(value=None, exit_basis="next year") for each in made.properties]
    portfolio = made.replace(properties=properties, loans=())

    def value_alone():
        pricer = CashFlow(PropertyTerms.read(properties, ASSUMED, TODAY))
        return pricer.value(pricer.terms.given("discount_rate"))

    def with_risk():
        book = value_portfolio(portfolio).properties
        return book.figure("gross") / book.figure("share")

    times = []
    for _ in range(rounds):
        ours, answers = race(value_alone, with_risk, rounds=3)
        peer, theirs = _rangekeeper(properties)
        times.append([*ours, peer])
        np.testing.assert_allclose(answers, [theirs, theirs], rtol=1e-9)
    alone, whole, peer = np.min(times, axis=0) / leases
    work = "Monthly cash flow, per lease"
    yield Row(f"{work}, value", alone, "rangekeeper", peer, faster=150)
    yield Row(f"{work}, with durations and notes", whole, "rangekeeper, value", peer, faster=150)
