"""The notes and the working that the projection's three tabs share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from propdesk.analytics.strategy.inputs import NEVER
from propdesk.analytics.strategy.segment_indices import Discounting, discounting, real_rate
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import Role
from propdesk.portfolio.properties import NO_SECTOR
from propdesk.studies.results import Step
from propdesk.studies.shared import narrative
from propdesk.studies.shared.company.coefficients import Behaviour, Place
from propdesk.studies.shared.company.opening_position import years_to_sale
from propdesk.studies.shared.company.projection_model import Model, Setup
from propdesk.studies.shared.company.segments import SUPPLY
from propdesk.studies.shared.company.yearly_leases import usual_void
from propdesk.studies.study import Context
from propdesk.text.words import counted, listed


def discount_rates(model: Model, setup: Setup) -> dict[Place, Discounting]:
    """Of the markets held today whose values follow the discount rate."""
    coefficients = model.coefficients
    real = real_rate(setup.economy, coefficients.smoothing)
    return {
        place: discounting(segment, real, coefficients.discount_floor)
        for place, segment in zip(model.holdings.places, setup.economy.segments, strict=False)
        if segment.capital_growth is None
    }


def discount_answers(context: Context, model: Model, setup: Setup) -> list[str]:
    rates, weights, formats = discount_rates(model, setup), model.holdings.weights, context.formats
    if not rates:
        return []
    drift = sum(weights[place] * each.drift for place, each in rates.items())
    place, floor = max(rates.items(), key=lambda item: item[1].at_floor)
    binds = "Its floor never binds."
    if floor.at_floor:
        binds = (
            f"Its floor binds in up to {formats.chance(floor.at_floor)} of years ({place.label})."
        )
    return [
        f"The discount rate's expected drift {'adds' if drift >= 0 else 'takes'} about "
        f"{formats.number(abs(drift) * 100)} points a year {'to' if drift >= 0 else 'off'} the "
        f"mean return on today's properties. {binds}"
    ]


def _set_notes(model: Model, setup: Setup) -> Iterator[Note]:
    """What an imported set lacks, and what of it goes unused."""
    variables = model.scenarios.variables
    if model.scenarios.history.size:
        return
    yield (
        Note(
            NoteKind.ASSUMED,
            "An imported set has no history, so the smoothed real rate starts at year 0's. The "
            "same scenarios drawn from history can give other returns.",
        )
    )
    own = {
        row
        for s in setup.economy.segments
        for row in (s.inflation, s.rent_growth, s.capital_growth)
    }
    idle = [
        f'"{each.name}"'
        for row, each in enumerate(variables)
        if row not in own and (each.role is Role.NONE or each.sector or each.country)
    ]
    if idle:
        yield Note(
            NoteKind.UNUSED,
            f"With no role here, these only enter the correlations: {listed(idle)}.",
            remedy=Remedy("scenarios", "role"),
        )


def _series_notes(model: Model, setup: Setup) -> Iterator[Note]:
    names = [each.name for each in model.scenarios.variables]
    yield from _set_notes(model, setup)
    for place, segment in zip(setup.places, setup.economy.segments, strict=True):
        inflation = None if segment.inflation == setup.economy.inflation else segment.inflation
        rows = {
            "inflation": inflation,
            "rent growth": segment.rent_growth,
            "capital growth": segment.capital_growth,
        }
        own = [f'its {what} from "{names[row]}"' for what, row in rows.items() if row is not None]
        if own:
            yield Note(
                NoteKind.SOURCE,
                f"{place.label} takes {listed(own)}.",
                about("sector", place.sector),
            )
        role = SUPPLY.get(model.holdings.behaviour(place.sector))
        if role and segment.supply is None and segment.rent_growth is None:
            yield Note(
                NoteKind.ASSUMED,
                f"The scenarios have no {role}, so market rents do not respond to it.",
                remedy=Remedy("scenarios"),
            )
        valued = model.holdings.profile(place.sector).market_yield > 0
        if not (place.new or valued or segment.capital_growth is not None):
            start = "the whole portfolio's yield, or its plan's"
            start = start if segment.start_yield else "the real long rate plus its premium"
            yield Note(
                NoteKind.ASSUMED,
                f"{place.sector} has no net market rent, so its discount rate starts at {start}.",
                about("sector", place.sector),
            )


def _property_notes(context: Context, model: Model) -> Iterator[Note]:
    holdings, uplift = model.holdings, model.coefficients.market_uplift
    let = [(each, holdings.residential(each.sector_name)) for each in holdings.properties]
    above = context.formats.percent(1 + uplift, 0)
    cases = {
        Note(
            NoteKind.ASSUMED,
            "With no sector, these are taken to be commercial, and supply does not move their "
            "rents: {}.",
            remedy=Remedy("properties", "sector"),
        ): (p for p, _ in let if not p.sector and holdings.behaviour(NO_SECTOR) is Behaviour.OTHER),
        Note(
            NoteKind.LEFT_OUT,
            "With no leases entered, these earn no rent: {}.",
            remedy=Remedy("leases"),
        ): (p for p, _ in let if not p.leases),
        Note(
            NoteKind.METHOD,
            f"For sale, and so held at {above} of the valuation from the start: {{}}.",
        ): (p for p, home in let if p.sell and not home and uplift),
        Note(
            NoteKind.ASSUMED,
            "With a sale year that is not ahead, these are sold at the end of the first year: {}.",
            remedy=Remedy("properties", "sale_year"),
        ): (
            p
            for p, _ in let
            if p.sell and (years := years_to_sale(p, context.portfolio)) is not None and years < 1
        ),
        Note(
            NoteKind.UNUSED,
            "These have a sale year but are not marked for sale, so they are kept: {}.",
            remedy=Remedy("properties", "sell"),
        ): (p for p, _ in let if p.sale_year is not None and not p.sell),
        Note(
            NoteKind.UNUSED,
            "Only homes have a vacancy rate, so these have voids between contracts instead: {}. "
            "For a further allowance, use Income loss.",
            remedy=Remedy("properties", "income_loss"),
        ): (p for p, home in let if p.vacancy_rate and not home),
        Note(
            NoteKind.UNUSED,
            "Homes are taken to be let at the market rent, so it is the passing rent at {}.",
            remedy=Remedy("leases", "market_rent"),
        ): (
            p
            for p, home in let
            if home and any(n.rent and n.market_rent not in (None, n.rent) for n in p.leases)
        ),
    }
    for note, properties in cases.items():
        if names := [each.name for each in properties]:
            text = note.text.format(listed(names, 3))
            yield replace(note, text=text, subject=about("property", *names))


def _lease_notes(context: Context, model: Model) -> Iterator[Note]:
    leases, coefficients = model.holdings.company.contracts, model.coefficients
    plain = context.formats.plain
    if endless := int(np.sum((leases.end >= NEVER) & ~leases.rolling)):
        yield Note(
            NoteKind.ASSUMED,
            f"There is no void or reletting for {counted(endless, 'lease')} with no end date.",
            remedy=Remedy("leases", "end"),
        )
    if cut := int(np.sum((leases.void > coefficients.longest_void) & ~leases.rolling)):
        yield (
            Note(
                NoteKind.ASSUMED,
                f"The void of {counted(cut, 'lease')} is cut to the longest of "
                f"{plain(coefficients.longest_void)} months, a setting of the Projection tab.",
                remedy=Remedy("settings", "longest_void"),
            )
        )
    if (usual := usual_void(context.portfolio, coefficients)) != coefficients.void_months:
        yield (
            Note(
                NoteKind.SOURCE,
                f"The portfolio's void of {plain(usual)} months applies, not the projection's "
                f'{plain(coefficients.void_months)}. Set "Own assumptions" to No to use that.',
                remedy=Remedy("settings", "own_letting"),
            )
        )
    elif ((leases.end < model.scenarios.years) & ~leases.rolling).any():
        yield (
            Note(
                NoteKind.ASSUMED,
                "Unless it has its own terms, a commercial unit stands empty for about "
                f"{plain(usual)} months after its lease ends, and is then let for "
                f"{plain(coefficients.contract_years)} years. These are settings of the Projection "
                "tab.",
                remedy=Remedy("settings", "void_months"),
            )
        )


def notes(context: Context, model: Model, setup: Setup) -> list[Note]:
    untested = model.holdings.untested
    every = [
        Note(
            NoteKind.SOURCE,
            f"It rests on {model.scenarios.about}. They test strategies, and are not forecasts.",
        ),
        *model.scenarios.notes,
        *narrative.fault_notes(context.valuation),
        *setup.notes,
        *_series_notes(model, setup),
        *_property_notes(context, model),
        *_lease_notes(context, model),
    ]
    if untested:
        every.append(
            Note(
                NoteKind.UNDEFINED,
                f"The covenants of {listed(untested, 3)} are not tested, as a property has no "
                "value.",
                about("loan", *untested),
                Remedy("corrections"),
            )
        )
    return list(dict.fromkeys([*every, *narrative.incomplete_notes(context.valuation)]))


def working(context: Context, model: Model) -> list[Step]:
    given, holdings = model.coefficients, model.holdings
    plain, percent = context.formats.plain, context.formats.percent
    kinds = "; ".join(
        f"{name} behaves as {holdings.behaviour(name)}" for name in holdings.held_sectors
    )
    run_off = "Over- or under-rent runs off from it as the leases revert, and so does a leasehold."
    if given.constant_q:
        run_off = "q stays as it is, except that a leasehold runs off."
    steps = {
        "Time": "Events fall at the nearest year end. A year's rent is last year's, indexed by "
        "that year's inflation unless the lease says otherwise. There is no tax.",
        "Sectors": f"{kinds}. Homes are let at the market rent, which follows "
        "inflation, less their vacancy rate; their market value follows house prices. Other "
        f"market values are {percent(1 + given.market_uplift, 0)} of investment value.",
        "Investment value": "q × market rent ÷ d, with q set so that it starts at the valuation. "
        f"{run_off} "
        f"d is a premium plus the real long rate, smoothed as r̄ + {plain(given.smoothing)} × "
        f"(long rate − inflation − r̄). Its floor is {percent(given.discount_floor)}, or its "
        "start if lower.",
        "Market rents": "They grow with inflation, and in real terms by management's expectation "
        f"− {plain(given.supply_response)} × (supply growth {counted(given.supply_lag, 'year')} "
        "before − its mean).",
        "Letting": "After a contract ends, a unit is empty for its void (where none is stated, "
        f"{plain(usual_void(context.portfolio, given))} months) less {plain(given.void_response)} "
        f"months per point of GDP growth above its mean, within {plain(given.shortest_void)} to "
        f"{plain(given.longest_void)}. It then pays that year's market rent on a contract of "
        f"{counted(given.contract_years, 'year')} that follows inflation, unless a strategy sets "
        "another term.",
        "Costs": f"They follow wages for {percent(given.wage_share, 0)}, and prices for the rest. "
        "Expense stops, turnover rent and income loss are worked out at mean inflation, and then "
        "follow costs and prices. Ground rent is fixed. Capital spending adds no value, so it "
        "lowers the revaluation.",
        "Sales": "What is for sale is held at market value, and sold at the end of its sale year "
        f"or else evenly over {counted(given.sale_years, 'year')}. The debt that rests on it is "
        "repaid, with any penalty, and its swaps end at no cost.",
        "Funding": "Loans run as contracted, and count at their balances. Floating loans and swaps "
        "move from today's base rate by the change in the short rate. What falls due is "
        f"refinanced for {counted(given.loan_years, 'year')} at the long rate + "
        f"{percent(given.loan_spread)}. New investment is borrowed at today's LTV of "
        f"{percent(holdings.company.ltv)}, unless a strategy holds a target. Net cash is paid "
        "out, or called from the owners, each year.",
        "Returns": "Direct return is net rent, and indirect return is revaluation less sale "
        "costs, each over the opening value. Return on equity is profit over opening equity.",
    }
    return [Step(*each) for each in steps.items()]
