"""Values properties with rangekeeper. It runs in that peer's own environment, without propdesk.

Properties come as JSON on standard input; their values and the processor time go to standard
output. rangekeeper has flows, streams and discounting but no leases, so its user writes out each
lease's rents. Plain Python does that here, and all flows share one index of dates, which spares
the peer its slow projections. Times are days of 30E/360 from the valuation date, and the sale is
priced on the next year's income.
"""

import json
import math
import sys
import time
from datetime import date

import pandas as pd
import rangekeeper as rk

MONTH = rk.duration.Type.MONTH
# The period of payment, how many make a year, and whether each is paid at its start.
TIMINGS = {
    "annual in arrears": (rk.duration.Type.YEAR, 1, False),
    "quarterly in advance": (rk.duration.Type.QUARTER, 4, True),
    "monthly in advance": (MONTH, 12, True),
}


def month_of(day):
    return math.floor(day / 30 + 0.5)


def tenancy(lease, subject, months, leaves):
    """The rent and letting costs of each month, if every tenant leaves or if every one stays."""
    rent, end, cycle, last = lease["rent"], lease["end"], lease["cycle"], 30 * months
    paid_from, anniversary, review = lease["start"], lease["anniversary"], lease["review"]
    rents, costs, steps = [0.0] * months, [0.0] * months, lease["steps"]

    def market(day):
        return lease["market_rent"] * (1 + subject["growth"]) ** (day / 360)

    while True:
        until = last if end is None else min(end, last)
        events = [(day, 0, None) for day in range(anniversary, until, 360)]
        events += [(day, 1, None) for day in range(review, until, cycle or last)] if review else []
        events += [(day, 2, amount) for day, amount in steps if day < until]
        since = month_of(paid_from)
        for day, kind, amount in [*sorted(events), (until, 0, None)]:
            for month in range(since, month_of(day)):
                rents[month] = rent / 12
            since = max(since, month_of(day))
            held = rent if lease["upward_only"] else 0
            rent = (rent * (1 + lease["rise"]), max(held, market(day)), amount)[kind]
        relet = until + lease["void"] * leaves
        if month_of(relet) >= months:
            return rents, costs
        rent, paid_from, end = (
            market(relet),
            until + lease["unpaid"] * leaves,
            relet + lease["new_term"],
        )
        anniversary, review, steps = relet + 360, cycle and relet + cycle, []
        works = lease["improvements"] * (1 + subject["inflation"]) ** (month_of(relet) // 12)
        costs[month_of(relet)] = (lease["fee"] * rent + works) * leaves


def expected(lease, subject, months):
    rents, costs = tenancy(lease, subject, months, leaves=True)
    if not (stays := lease["renewal"]):
        return rents, costs
    renewed, _ = tenancy(lease, subject, months, leaves=False)
    mixed = [(1 - stays) * gone + stays * kept for gone, kept in zip(rents, renewed, strict=True)]
    return mixed, [(1 - stays) * each for each in costs]


def value(subject, dates):
    held = subject["months"]
    months = held + 12

    def flow(name, amounts):
        return rk.flux.Flow(pd.Series(amounts, index=dates[: len(amounts)]), name=name)

    rents, costs = zip(*(expected(n, subject, months) for n in subject["leases"]), strict=True)
    prices = [(1 + subject["inflation"]) ** (month // 12) for month in range(months)]
    flows = [flow(f"Lease {at}", each) for at, each in enumerate(rents)]
    flows.append(flow("Costs", [-subject["costs"] / 12 * each for each in prices]))
    income = rk.flux.Stream(flows, MONTH).sum().movements
    letting = [sum(each) for each in zip(*costs, strict=True)]
    net = rk.flux.Flow((income - letting).iloc[:held], name="Net")
    period, per_year, in_advance = TIMINGS[subject["timing"]]
    rate = (1 + subject["rate"]) ** (1 / per_year) - 1
    of_flows = net.pv(period, rate).movements.sum() * (1 + rate) ** in_advance
    sale = income.iloc[held:].sum() / subject["exit_yield"] * (1 - subject["sale_costs"])
    sale /= 1 + subject["purchasers_costs"]
    return float(of_flows + sale / (1 + subject["rate"]) ** (held / 12))


def main():
    given = json.load(sys.stdin)
    properties, first_day = given["properties"], date.fromisoformat(given["first_day"])
    months = max(each["months"] for each in properties) + 12
    periods = rk.duration.Sequence.from_bounds(first_day, MONTH, months)
    dates = rk.duration.Sequence.to_datestamps(periods)
    value(properties[0], dates)  # pandas sets much up on first use
    start = time.process_time()
    values = [value(each, dates) for each in properties]
    json.dump({"seconds": time.process_time() - start, "values": values}, sys.stdout)


if __name__ == "__main__":
    main()
