"""The portfolio as it stands after a stress test's moves."""

from propdesk.changes import levers
from propdesk.portfolio import Loan, LoanType, Method, Portfolio, Property, StressTest
from propdesk.portfolio.limits import same_name
from propdesk.valuation import Valuation


def stressed(valuation: Valuation, test: StressTest) -> Portfolio:
    portfolio, terms = levers.with_rates_fixed(valuation), valuation.loans.terms
    assumed, rates = portfolio.assumptions, test.rates / 10_000
    by_sector = {same_name(name): points for name, points in test.sector_yields.items()}

    def within(rate: float) -> float:
        return min(max(round(rate, 14), -0.2), 1.0)

    def of_property(subject: Property) -> Property:
        points = test.rates + test.yields + by_sector.get(same_name(subject.sector_name), 0)
        subject = levers.with_yield_shift(subject, points / 10_000)
        by_flows = subject.method is Method.DCF
        # At a yield, inflation lifts what is indexed once, as in effective duration.
        once = 1.0 if by_flows or subject.method is Method.GROWTH else 1 + test.inflation
        leases = [
            lease.replace(
                rent=lease.rent * (once if lease.indexation == "CPI" else 1),
                market_rent=(lease.rent if lease.market_rent is None else lease.market_rent)
                * (1 + test.market_rents),
            )
            for lease in subject.leases
        ]
        if not (test.inflation or test.market_rents):
            return subject
        return subject.replace(
            leases=leases,
            operating_costs=subject.operating_costs * once,
            other_income=subject.other_income * once,
            inflation=None
            if subject.inflation is None
            else within(subject.inflation + test.inflation),
        )

    def of_loan(row: int, loan: Loan) -> Loan:
        changes = {"market_rate": within(float(terms.market_rate[row]) + rates)}
        if loan.type is LoanType.FLOATING:
            changes["base_rate"] = within(
                float(terms.floating_rate[row]) - (loan.margin or 0) + rates
            )
        elif loan.type.is_swap:
            changes["base_rate"] = float(terms.next_coupon[row])
        return loan.replace(**changes) if rates else loan

    return portfolio.replace(
        properties=[of_property(each) for each in portfolio.properties],
        loans=[of_loan(row, loan) for row, loan in enumerate(portfolio.loans)],
        assumptions=assumed.replace(inflation=within(assumed.inflation + test.inflation)),
    )
