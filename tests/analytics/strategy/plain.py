"""The projection done plainly: one scenario, and one lease or loan at a time, from the records.

It keeps q constant, as the paper does.
"""

import math
from collections import defaultdict
from functools import cache
from types import SimpleNamespace

import numpy as np

from propdesk.analytics import years_between
from propdesk.portfolio import Role
from tests.builders import TODAY

COMPANY = None


def ahead(day):
    return None if day is None else float(years_between(TODAY, day))


def nearest(years):
    return max(math.floor(years + 0.5), 0)


def first_given(*values):
    return next(each for each in values if each is not None)


def compounded(growth):
    return np.cumprod([1.0, *(1 + each for each in growth[1:])])


class Plain:
    def __init__(self, valuation, scenario, given):
        self.portfolio, self.given, self.scenario = valuation.portfolio, given, scenario
        values = zip(self.portfolio.properties, valuation.properties.exposure.value, strict=True)
        self.value = {each.id: value for each, value in values if np.isfinite(value)}
        self.owned = [each for each in self.portfolio.properties if each.id in self.value]
        self.series = {
            (each.role, each.sector, each.country): (each.values[:, scenario], each.mean)
            for each in self.portfolio.economy.imported.series
        }
        self.long, self.short = (self.find(role)[0] for role in (Role.LONG_RATE, Role.SHORT_RATE))
        self.years, self.market = range(1, len(self.long)), cache(self.market)

    def zeros(self):
        return np.zeros(len(self.long))

    def find(self, role, sector="", country=""):
        keys = [(sector, country), (sector, ""), ("", country), ("", "")]
        return next((self.series[role, *key] for key in keys if (role, *key) in self.series), None)

    def ending(self, lease):
        ends = [ahead(lease.end)] if lease.end else [999]
        taken = first_given(lease.assume_break, self.portfolio.assumptions.assume_breaks)
        if taken and lease.break_date and lease.break_date > max(TODAY, lease.start or TODAY):
            ends.append(ahead(lease.break_date))
        return min(ends)

    def steps(self, lease):
        """The years to each step that is still to come within the lease, and its rent."""
        return [
            (ahead(s.date), s.amount)
            for s in lease.steps
            if 0 < ahead(s.date) < self.ending(lease) and s.date >= (lease.start or TODAY)
        ]

    def opening_rent(self, lease):
        if lease.rent or lease.is_vacant(TODAY) or self.steps(lease):
            return lease.rent
        past = [s.amount for s in lease.steps if (lease.start or s.date) <= s.date <= TODAY]
        return past[-1] if past else lease.market_rent or 0

    def market_rent(self, subject, lease, year=None):
        """In today's money. With none stated, the last step by that year shows the market."""
        home = subject.sector == "Residential" and not lease.is_vacant(TODAY)
        if lease.market_rent is not None and not home:
            return lease.market_rent
        start, inflation = nearest(ahead(lease.start) or 0), self.find(Role.PRICE_INFLATION)[1]
        shown = [
            rent / (1 + inflation) ** time
            for time, rent in self.steps(lease)
            if max(nearest(time), start) < (year or self.years[-1])
        ]
        return shown[-1] if shown else self.opening_rent(lease)

    def cost_share(self, subject, lease):
        def weight(each):
            growth = self.portfolio.assumptions.in_force("growth", subject)
            agreed = [rent / (1 + growth) ** time for time, rent in self.steps(each)]
            return first_given(each.market_rent, *agreed[-1:], self.opening_rent(each))

        return weight(lease) / sum(map(weight, subject.leases))

    def own_yield(self, sector):
        let = [p for p in self.owned if sector in (p.sector_name, None) and self.value[p.id] > 0]
        net = sum(
            p.share * sum(self.market_rent(p, lease) for lease in p.leases)
            + p.share * (p.other_income - p.operating_costs - p.ground_rent)
            for p in let
        )
        return net / sum(self.value[p.id] for p in let) if net > 0 else self.own_yield(None)

    def market(self, sector, country, new=False):
        given, kind = self.given, sector.lower() if sector in ("Office", "Retail") else "other"
        home, inflation = sector == "Residential", self.find(Role.PRICE_INFLATION, "", country)[0]
        real = self.zeros() + (0 if home else getattr(given, f"{'new' if new else kind}_growth"))
        if kind != "other":
            supply, mean = self.find(Role(f"{kind} supply growth"))
            for t in range(given.supply_lag, len(real)):
                real[t] -= given.supply_response * (supply[t - given.supply_lag] - mean)
        own_rent, own_value = (
            self.find(r, sector, country) for r in (Role.RENTAL_VALUE, Role.PRICE)
        )
        rent = compounded(own_rent[0] if own_rent else (1 + inflation) * (1 + real) - 1)
        rates = self.long - self.find(Role.PRICE_INFLATION)[0]
        for t in self.years:
            rates[t] = rates[t - 1] + given.smoothing * (rates[t] - rates[t - 1])
        d = rates - rates[0] + self.own_yield(sector)
        d = np.maximum(d, min(given.discount_floor, d[0]))
        value = compounded(own_value[0]) if own_value else rent / d * d[0]
        wages, (gdp, mean) = self.find(Role.WAGE_INFLATION)[0], self.find(Role.GDP_GROWTH)
        return SimpleNamespace(
            inflation=inflation,
            prices=compounded(inflation),
            costs=compounded(given.wage_share * wages + (1 - given.wage_share) * inflation),
            rent=rent,
            value=value,
            on_sale=compounded(self.find(Role.HOUSE_PRICE_GROWTH)[0])
            if home
            else value * (1 + given.market_uplift),
            void=lambda usual, t: min(
                max(usual - given.void_response * (gdp[t] - mean) * 100, given.shortest_void),
                given.longest_void,
            ),
        )

    def recurring(self, lease, first, cycle):
        """The times of a yearly or other event within the lease."""
        times = (first + n * cycle for n in range(200)) if cycle else [first]
        start = ahead(lease.start) or 0
        within = (round(time, 9) for time in times)
        end = round(self.ending(lease), 9)
        return [t for t in within if 0 <= t < end and (t > round(start, 9) or start <= 0)]

    def reviews(self, subject, lease):
        cycle = lease.review_cycle or (1 if subject.method == "growth" else None)
        time = ahead(lease.next_review)
        if time is None and not cycle:
            return set()
        if time is None:
            times = [
                t for t in self.recurring(lease, (ahead(lease.start) or 0) + cycle, cycle) if t
            ]
        else:
            overdue = not cycle and not (lease.start and lease.next_review <= lease.start)
            times = self.recurring(lease, max(time, 0) if overdue else time, cycle)
        # A rent-free period is not reviewed.
        paid_from = 0 if self.opening_rent(lease) else min([999, *dict(self.steps(lease))])
        return {nearest(time) for time in times if time >= paid_from}

    def contract(self, subject, lease, market):
        """The rent of each year under today's contract, and the year ends at which it runs."""
        starts, steps, rent = ahead(lease.start) or 0, self.steps(lease), self.opening_rent(lease)
        start, end = nearest(starts), max(nearest(self.ending(lease)), nearest(starts))
        own = (lease.indexation, lease.index_cap, lease.index_floor, steps or None)
        if subject.sector == "Residential" and own == (None,) * 4 and starts <= 0:
            end = 0
        if lease.is_vacant(TODAY):
            start = end = 0
        agreed = {start: rent} if starts > 0 else {}
        agreed |= {max(nearest(time), start): amount for time, amount in steps}
        anniversaries = {nearest(t) for t in self.recurring(lease, starts + 1, 1) if t}
        rents, reviews = self.zeros(), self.reviews(subject, lease)
        for t in (t for t in self.years if start < t <= end):
            due = t - 1 in anniversaries
            if lease.indexation in (None, "CPI"):
                cap, floor = first_given(lease.index_cap, 9), first_given(lease.index_floor, -9)
                rent *= 1 + max(min(market.inflation[t], cap), floor if due else min(floor, 0))
            elif lease.indexation != "none" and due:
                rent *= 1 + lease.indexation
            if t - 1 in reviews:
                erv = self.market_rent(subject, lease, t)
                rent = max(rent if lease.upward_only else 0, erv * market.rent[t])
            rents[t] = rent = agreed.get(t - 1, rent)
        return rents, start, end

    def relet(self, market, erv, end, term, void, free, renewal, vacant=False):
        """Rent, the part of the year that it is empty, and the chance of a new tenant."""
        rents, empty, new = self.zeros(), self.zeros(), self.zeros()
        for t in (t for t in self.years if t > end):
            if (t - end - 1) % term == 0:
                leaves = new[t] = 1 if vacant and t == 1 else 1 - renewal
                rent, idle = erv * market.rent[t], market.void(void, t)
                unpaid = idle + free
            else:
                rent *= 1 + market.inflation[t]
                idle, unpaid = max(idle - 12, 0), max(unpaid - 12, 0)
            rents[t], empty[t] = (
                rent * (1 - leaves * min(unpaid / 12, 1)),
                leaves * min(idle / 12, 1),
            )
        return rents, empty, new

    def lease(self, subject, lease, market, term):
        assumed, erv = self.portfolio.assumptions, self.market_rent(subject, lease)
        rents, start, end = self.contract(subject, lease, market)
        year, letting = np.arange(len(rents)), self.zeros()
        empty = (year <= start) * 1.0
        if subject.sector == "Residential":
            rents = (rents + (year > end) * erv * market.rent) * (1 - (subject.vacancy_rate or 0))
        else:
            levels = (lease, subject, assumed.sectors.get(subject.sector_name))
            voids = (each and each.void_months for each in levels)
            void = first_given(*voids, assumed.void_months or self.given.void_months)
            free, renewal, fee, works = (
                first_given(getattr(lease, name), assumed.in_force(name, subject))
                for name in (
                    "rent_free_months",
                    "renewal_probability",
                    "letting_fee",
                    "improvements",
                )
            )
            later, idle, new = self.relet(
                market, erv, end, term, void, free, renewal, lease.is_vacant(TODAY)
            )
            rents, empty = rents + later, empty + idle
            letting = new * (fee * erv * market.rent + works * (lease.area or 0) * market.prices)
        share = self.cost_share(subject, lease)
        return rents, letting, subject.recoverable_costs * share * empty * market.costs

    def property(self, subject, strategy):
        market, year = self.market(subject.sector_name, subject.country), np.arange(len(self.long))
        marked = subject.sell and strategy.sell_marked
        further = strategy.further_sales
        selling = 1 if marked else further.get(subject.sector, further.get("All", 0)) / 100
        left = selling * np.maximum(1 - year / self.given.sale_years, 0)
        if marked and subject.sale_year:
            left = 1.0 * (year < max(subject.sale_year - TODAY.year, 1))
        held, value = 1 - selling + left, self.value[subject.id]
        flow = np.append(0, held[:-1]) * subject.share
        each = (
            self.lease(subject, n, market, strategy.contract_years or 5) for n in subject.leases
        )
        rent, letting, empty = map(sum, zip(*each, strict=True))
        spending = subject.capital_spending * market.prices
        for item in subject.capital_projects:
            spending += item.amount * (year == math.ceil(ahead(item.date)))
        sales = -np.diff(left, prepend=left[0]) * value * market.on_sale
        return held, {
            "rent": rent * flow,
            "other_income": subject.other_income * market.prices * flow,
            "costs": (subject.operating_costs * market.costs + subject.ground_rent + empty) * flow,
            "letting_costs": letting * flow,
            "capital_spending": spending * flow,
            "sales": sales,
            "sale_costs": sales * self.portfolio.assumptions.sale_costs,
            "kept": (1 - selling) * value * market.value,
            "for_sale": left * value * market.on_sale,
            "market_value": held * value * market.on_sale,
        }

    def bought(self, purchase, place, when):
        market, year = self.market(place.sector, place.country, True), np.arange(len(self.long))
        amount, term, on = purchase.amounts[when], purchase.contract_years, purchase.reletting
        erv, letting = amount * purchase.rent / market.rent[when], self.zeros()
        rent = erv * market.rent * (year > when)
        if on:
            rent, _, new = self.relet(
                market, erv, when + term, term, on.void, on.rent_free, on.renewal
            )
            first = (year > when) & (year <= when + term)
            rent += first * amount * purchase.rent * market.prices / market.prices[when]
            letting = new * on.letting_costs * erv * market.rent
        return {
            "rent": rent,
            "letting_costs": letting,
            "costs": (year > when) * amount * purchase.costs * market.costs / market.costs[when],
            "purchases": (year == when) * amount,
            "kept": (year >= when) * amount * market.value / market.value[when],
            "market_value": (year >= when) * amount * market.on_sale / market.on_sale[when],
        }

    def base_rate(self, swap):
        """That of the largest floating loan that it hedges, else the first such swap's own rate."""
        floating = sorted(
            (n for n in self.portfolio.loans if n.type == "floating"), key=lambda n: -n.balance
        )

        def hedged(one):
            security = set(one.secured_on or [None])
            alike = [n for n in floating if security & set(n.secured_on or [None])]
            found = alike or ([] if one.secured_on else floating)
            return found[0] if found and one.type.is_swap else None

        if not (loan := hedged(swap)):
            return first_given(swap.market_rate, swap.rate)
        if loan.margin is not None:
            return loan.rate - loan.margin
        return next(
            first_given(n.market_rate, n.rate) for n in self.portfolio.loans if hedged(n) is loan
        )

    def coupon(self, loan, move):
        if loan.type.is_swap:
            net = loan.rate - self.base_rate(loan) - move
            return net if loan.type == "pay-fixed swap" else -net
        if loan.type == "fixed":
            return loan.rate
        rate = loan.rate + move
        return max(min(rate, first_given(loan.rate_cap, 9)), first_given(loan.rate_floor, -9))

    def loan(self, loan, part, held, term):
        """One property's part of a loan, payment by payment."""
        lines, due = defaultdict(self.zeros), nearest(ahead(loan.maturity))
        balance, count, owed = (
            loan.balance * loan.share * part,
            loan.payments_per_year,
            not loan.type.is_swap,
        )
        rate, payment = loan.rate / count, None
        if loan.amortisation_years:
            payment = balance * rate / (1 - (1 + rate) ** -(loan.amortisation_years * count))
        lines["debt"][0], fixed = balance * owed, self.long[0] + self.given.loan_spread
        for t in self.years:
            opening, penalty = balance, (loan.prepayment_penalty or 0) * (t < due)
            interest = balance * fixed * owed * (t > due)
            for number in range(count * (t <= due)):
                interest += balance * self.coupon(loan, self.short[t] - self.short[0]) / count
                repaying = payment and t > (loan.interest_only_years or 0)
                if repaying:
                    balance = max(balance * (1 + rate) - payment, 0)
                if (t, number) == (1, 0) and loan.type == "floating":
                    # The first coupon is at the loan's rate, and the reset strikes a new payment.
                    reset = self.coupon(loan, 0) / count
                    interest += opening * (rate - reset)
                    if payment:
                        left = loan.amortisation_years * count - bool(repaying)
                        rate, payment = reset, balance * reset / (1 - (1 + reset) ** -left)
            lines["interest"][t] = interest * held[t - 1]
            lines["instalments"][t] = (opening - balance) * held[t - 1] * owed
            lines["debt"][t], on_sale = (
                balance * owed * held[t],
                balance * owed * (held[t - 1] - held[t]),
            )
            if t >= due and (t - due) % term == 0:
                lines["borrowed"][t], fixed = (
                    lines["debt"][t],
                    self.long[t] + self.given.loan_spread,
                )
            lines["repaid"][t] = lines["instalments"][t] + on_sale + lines["borrowed"][t]
            lines["penalties"][t], lines["callable"][t] = (
                on_sale * penalty,
                lines["debt"][t] * penalty,
            )
        return lines

    def resting(self, loan):
        """The loan's part on each property, by value; on None where it has none with a value."""
        values = {id_: max(self.value.get(id_, 0), 0) for id_ in loan.secured_on}
        total = sum(values.values())
        parts = [(i, value / total if total else 1 / len(values)) for i, value in values.items()]
        return [(i if i in self.value else COMPANY, part) for i, part in parts] or [(COMPANY, 1)]

    def fund(self, lines, strategy):
        """Adds the new loans, and gives the part of the standing debt left at each year end."""
        standing = lines["debt"].copy()
        term, left, loans = strategy.loan_years or 5, np.ones(len(self.long)), []
        ltv = min(lines["debt"][0] / sum(self.value.values()), 1)
        for t in self.years:
            for name in ("interest", "instalments", "borrowed", "repaid", "penalties"):
                lines[name][t] *= left[t - 1]
            lines["interest"][t] += sum(amount * rate for amount, rate, _ in loans)
            earlier, loans = sum(n[0] for n in loans), [n for n in loans if n[2] > t]
            wanted, owed = (
                earlier + ltv * lines["purchases"][t],
                standing[t],
            )
            if strategy.target_ltv is not None:
                target = strategy.target_ltv * (lines["kept"][t] + lines["for_sale"][t])
                left[t] = min(left[t - 1], target / owed) if owed else left[t - 1]
                wanted = max(target - owed * left[t], 0)
            running = sum(n[0] for n in loans)
            if running > wanted:
                loans, running = [(n[0] * wanted / running, *n[1:]) for n in loans], wanted
            loans.append((wanted - running, self.long[t] + self.given.loan_spread, t + term))
            lines["borrowed"][t] += wanted - running
            lines["repaid"][t] += earlier - running + owed * (left[t - 1] - left[t])
            lines["penalties"][t] += lines["callable"][t] * (left[t - 1] - left[t])
            lines["debt"][t] = owed * left[t] + wanted
        return left

    def breaks(self, loan, own, company, left):
        complete = len(self.owned) == len(self.portfolio.properties)
        if not (
            all(id_ in self.value for id_ in loan.secured_on) and (loan.secured_on or complete)
        ):
            return False
        books = [own[id_] for id_ in loan.secured_on] or [company]

        def total(t, *names):
            return sum(book[name][t] for book in books for name in names)

        for t in (t for t in self.years if t <= nearest(ahead(loan.maturity))):
            scale = left[t - 1] if loan.secured_on else 1
            value = total(t, "kept", "for_sale", "sales") - total(t, "purchases")
            debt = total(t - 1, "debt") - total(t, "instalments")
            income = total(t, "rent", "other_income") - total(t, "costs")
            tests = [
                (value, debt / (loan.max_ltv or math.inf)),
                (income, total(t, "interest") * (loan.min_interest_cover or 0)),
                (income, total(t, "interest", "instalments") * (loan.min_debt_cover or 0)),
            ]
            if any(needs * scale > max(has, 1e-6) for has, needs in tests):
                return True
        return False

    def project(self, strategy, purchases):
        """The company's lines, and whether a covenant breaks."""
        own, held = defaultdict(lambda: defaultdict(self.zeros)), {COMPANY: self.zeros() + 1}

        def add(book, lines):
            for name, amounts in lines.items():
                book[name] += amounts

        for subject in self.owned:
            held[subject.id], lines = self.property(subject, strategy)
            add(own[subject.id], lines)
        for purchase, place in purchases:
            for when in self.years:
                add(own[COMPANY], self.bought(purchase, place, when))
        for loan in self.portfolio.loans:
            for id_, part in self.resting(loan):
                add(own[id_], self.loan(loan, part, held[id_], strategy.loan_years or 5))
        company = defaultdict(self.zeros)
        for book in own.values():
            add(company, book)
        left = self.fund(company, strategy)
        return company, any(self.breaks(loan, own, company, left) for loan in self.portfolio.loans)
