"""Variations on the base case: each instrument on its own, and a grid of them all."""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import combinations_with_replacement, product

from propdesk.notes import Note, NoteKind
from propdesk.portfolio import InputError
from propdesk.portfolio.strategies import ALL_SECTORS, Strategy
from propdesk.studies.shared.company.policies import StrategyError, instruments
from propdesk.studies.shared.company.projection_model import Model
from propdesk.studies.strategy.strategies.scores import OF_DEBT
from propdesk.studies.strategy.strategies.settings import StrategySettings, whole_numbers
from propdesk.text.formats import Formats

MOST_POINTS = 3000
_MOST_ARROWS = 4
_HIGHEST_LTV = 0.95
_LONGEST_NAME = 200

Changes = Mapping[str, object]


def _sectors(model: Model) -> list[str]:
    """Those whose yields are known: the ones held or planned."""
    holdings = model.holdings
    planned = (holdings.sectors[each.sector] for each in holdings.portfolio.investment_plans)
    return list(dict.fromkeys((*holdings.held_sectors, *planned)))


def _countries(model: Model) -> list[str]:
    return model.holdings.own_countries.names if model.coefficients.own_series else []


def single_moves(
    model: Model, base: Strategy, settings: StrategySettings, formats: Formats
) -> tuple[list[Strategy], list[Note]]:
    """The base case with one instrument changed, and notes on those that cannot be projected."""
    today = model.holdings.company.ltv if base.target_ltv is None else base.target_ltv
    ltv, sold = min(max(today + settings.arrow_ltv, 0.0), _HIGHEST_LTV), settings.arrow_sales
    sectors, contract, loan = (
        _sectors(model),
        settings.arrow_contract_years,
        settings.arrow_loan_years,
    )
    more = {ALL_SECTORS: 0.0, **base.further_sales}
    moves: dict[str, Changes] = {
        **{f"Buy {n}": {"sectors": {n: 100}} for n in sectors[:_MOST_ARROWS] if len(sectors) > 1},
        **{f"Buy in {n}": {"countries": {n: 100}} for n in _countries(model)[:_MOST_ARROWS]},
        "Buy nothing": {"investment_rate": 0.0},
        f"Sell {formats.percent(sold, 0)} more": {
            "further_sales": {name: min(part + sold * 100, 100) for name, part in more.items()}
        },
        f"{contract}-year contracts": {"contract_years": contract},
        f"LTV of {formats.percent(ltv, 0)}": {"target_ltv": ltv},
        f"{loan}-year loans": {"loan_years": loan},
    }
    strategies, notes = [], []
    for name, changes in moves.items():
        try:
            moved = base.replace(name=name[:_LONGEST_NAME], **changes)
            model.setup([moved])
        except InputError as error:
            notes.append(Note(NoteKind.UNDEFINED, f'There is no arrow for "{name}". {error}'))
        else:
            strategies += [moved] if instruments(moved) != instruments(base) else []
    return strategies, notes


def grid(model: Model, base: Strategy, settings: StrategySettings) -> list[Strategy]:
    """Every combination. Debt does not touch the properties' returns, so it is searched only
    when an axis depends on it.
    """
    sectors, steps = _sectors(model), settings.grid_steps
    funded = settings.across in OF_DEBT or settings.up in OF_DEBT
    choices: list[list[Changes]] = [
        [
            {"further_sales": {ALL_SECTORS: n} if n else {}}
            for n in whole_numbers(settings.grid_sales)
        ],
        [{"contract_years": n} for n in whole_numbers(settings.grid_contract_years)],
        [{"loan_years": n} for n in whole_numbers(settings.grid_loan_years) if funded],
        [{"target_ltv": n / 100} for n in whole_numbers(settings.grid_ltv) if funded],
        [{"investment_rate": n / 100} for n in whole_numbers(settings.grid_investment)],
        [{}, *({"countries": {name: 100}} for name in _countries(model))],
    ]
    choices = [each or [{}] for each in choices]
    count = math.comb(len(sectors) + steps - 1, steps) * math.prod(map(len, choices))
    if count > MOST_POINTS:
        raise StrategyError(
            f"The grid has {count} points, and at most {MOST_POINTS} can be searched. Under More "
            "settings, use fewer allocation steps or shorter lists."
        )
    splits: list[Changes] = [
        {"sectors": {name: round(100 * n / steps, 2) for name, n in Counter(parts).items()}}
        for parts in combinations_with_replacement(sectors, steps)
    ]
    points: dict[str, Strategy] = {}
    for chosen in product(*choices, splits):
        point = base.replace(**{name: value for each in chosen for name, value in each.items()})
        if point.investment_rate == 0:
            point = point.replace(sectors={}, countries={})
        points.setdefault(instruments(point), point)
    return [each.replace(name=f"Point {at}") for at, each in enumerate(points.values(), 1)]


def describe(strategy: Strategy, formats: Formats) -> str:
    """Its instruments in a few words."""

    def parts(percentages: Mapping[str, float], of_all: str = ALL_SECTORS) -> str:
        return ", ".join(
            f"{formats.plain(part, 1)}% {of_all if name == ALL_SECTORS else name}"
            for name, part in percentages.items()
        )

    rate, ltv = strategy.investment_rate, strategy.target_ltv
    said = (
        strategy.sectors and f"buy {parts(strategy.sectors)}",
        strategy.countries and f"buy in {parts(strategy.countries)}",
        rate == 0 and "buy nothing",
        rate and f"invest {formats.plain(rate * 100, 1)}% a year",
        not strategy.sell_marked and "keep what is marked",
        strategy.further_sales and f"sell {parts(strategy.further_sales, 'more')}",
        strategy.contract_years and f"{strategy.contract_years}-year contracts",
        ltv is not None and f"LTV of {formats.percent(ltv, 0)}",
        strategy.loan_years and f"{strategy.loan_years}-year loans",
    )
    return "; ".join(each for each in said if isinstance(each, str)) or "as planned"
