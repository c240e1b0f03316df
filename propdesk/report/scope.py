"""A report on some of the properties."""

from collections.abc import Collection

import numpy as np

from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.formats import counted
from propdesk.portfolio.limits import same_name
from propdesk.valuation import Valuation, value_portfolio

MEANING = (
    "Every analysis treats the chosen properties as a portfolio of their own, with the loans "
    "secured on them. A loan that other properties also secure counts in proportion to value. "
    "Unsecured loans and swaps, liabilities and other assets belong to the whole portfolio and are "
    "left out. Assumptions, series, stress tests, strategies and investment plans are unchanged."
)


def narrowed(whole: Valuation, ids: Collection[str]) -> tuple[Valuation, str, list[str]]:
    """What the report covers, a sentence that says so unless that is everything, and notes."""
    if not ids:
        return whole, "", []
    portfolio, wanted = whole.portfolio, set(ids)
    names = {same_name(each.name) for each in portfolio.properties if each.id in wanted}
    if not names:
        raise InputError(
            "None of the properties chosen for the report is in the portfolio any longer. Choose "
            "again under File › Report options, or give --all-properties."
        )
    gone = counted(len(wanted) - len(names), "property", "properties")
    notes = [f"No longer in the portfolio: {gone} chosen for the report."]
    part = _only(whole, names)
    if portfolio.earlier:
        part = part.replace(earlier=_only(value_portfolio(portfolio.earlier), names))
    every = counted(len(portfolio.properties), "property", "properties")
    scope = f"This report covers {len(names)} of the portfolio's {every}, with their secured debt."
    return value_portfolio(part, whole), scope, notes if len(names) < len(wanted) else []


def _only(valuation: Valuation, names: Collection[str]) -> Portfolio:
    """By name, which is how the bridge finds a property in the earlier portfolio."""
    portfolio = valuation.portfolio
    chosen = np.array([same_name(each.name) in names for each in portfolio.properties], dtype=bool)
    properties = [each for each, kept in zip(portfolio.properties, chosen, strict=True) if kept]
    ids, loans = {each.id for each in properties}, []
    for loan, part in zip(portfolio.loans, valuation.part(chosen).loans.tolist(), strict=True):
        security = tuple(each for each in loan.secured_on if each in ids)
        if security and security == loan.secured_on:
            loans.append(loan)
        elif part > 0:
            loans.append(loan.replace(secured_on=security, share=loan.share * min(part, 1)))
    return portfolio.replace(
        properties=properties, loans=loans, liabilities=(), other_assets=(), earlier=None
    )
