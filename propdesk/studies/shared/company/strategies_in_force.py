"""The strategies in force: the user's, or else the paper's five."""

from collections.abc import Sequence

from propdesk.portfolio import Portfolio
from propdesk.portfolio.edits import free_ids, free_name
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.strategies import Strategy
from propdesk.studies.shared.company.coefficients import (
    PAPER_SECTORS,
    Spellings,
    saved_coefficients,
    sectors_that,
)

# Room for the number that keeps a name apart.
_LONGEST_NAME = 480


def papers_five(portfolio: Portfolio) -> tuple[Strategy, ...]:
    """Where several sectors are of one kind, such as shops and retail parks, they share evenly."""
    coefficients, only = saved_coefficients(portfolio), []
    for kind in PAPER_SECTORS:
        names = Spellings(*sectors_that(kind, portfolio, coefficients)).names or [kind.capitalize()]
        sectors = dict.fromkeys(names, round(100 / len(names), 4))
        only.append(Strategy(id=kind.value, name=f"Only new {kind}", sectors=sectors))
    none = Strategy(id="none", name="No new investment", investment_rate=0.0)
    return (Strategy(id="base", name="Base case"), *only, none)


def strategies_of(portfolio: Portfolio) -> tuple[Strategy, ...]:
    return portfolio.strategies or papers_five(portfolio)


def instruments(strategy: Strategy) -> str:
    """Equal for strategies that differ only in name."""
    return strategy.model_dump_json(exclude={"id", "name"})


def with_strategies(portfolio: Portfolio, added: Sequence[Strategy]) -> Portfolio:
    """These after those in force, each under an id and a name of its own."""
    strategies = list(strategies_of(portfolio))
    for each in added:
        name = each.name
        if same_name(name) in (same_name(other.name) for other in strategies):
            name = free_name(name[:_LONGEST_NAME], strategies)
        strategies.append(each.replace(id=next(free_ids("strategy", strategies)), name=name))
    return portfolio.replace(strategies=strategies)


def with_base(portfolio: Portfolio, id_: str) -> Portfolio:
    return portfolio.replace(strategies=sorted(portfolio.strategies, key=lambda s: s.id != id_))
