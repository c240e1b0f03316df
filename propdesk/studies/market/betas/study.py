"""The Betas tab."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about, note_of, refusal
from propdesk.portfolio import InputError, Portfolio, Role
from propdesk.studies.market.betas import sector_betas
from propdesk.studies.market.betas.property_betas import Holdings, holdings
from propdesk.studies.market.betas.sector_betas import SectorBetas, fit_betas
from propdesk.studies.market.betas.settings import BetaSettings, Path
from propdesk.studies.results import Step, StudyResult, Table
from propdesk.studies.shared import narrative
from propdesk.studies.shared.indices.sector_indices import (
    Index,
    SectorSeries,
    market_key,
    sector_options,
    sectors_in,
    together,
)
from propdesk.studies.shared.papers import BROWN
from propdesk.studies.study import Command, Context, Group, Option, Study
from propdesk.text.words import listed

_SHORT = 60
_SIGNIFICANT = 0.05


def _market(sectors: Mapping[str, SectorSeries], settings: BetaSettings) -> str:
    if not sectors:
        raise InputError(
            "There are no sector series yet. Betas need a yield, a price or a return for a sector "
            'and for the market: head them "Office yield", "All yield" and so on, or give them a '
            "sector and a role under Market data."
        )
    if key := settings.market or market_key(sectors):
        return key
    raise InputError(
        f"None of {listed([each.name for each in sectors.values()])} is the whole market. Choose "
        "one as the market, or build a market index from them under Market data."
    )


def _fitted(
    context: Context, sectors: Mapping[str, SectorSeries], market: str, settings: BetaSettings
) -> tuple[dict[str, SectorBetas], list[Note]]:
    """The sectors that have a beta, and why any beta is lacking."""
    fitted, refusals = {}, []
    for done, key in enumerate(key for key in sectors if key != market):
        context.checkpoint(done / len(sectors))
        try:
            found = fit_betas(sectors[key], sectors[market], settings, context.checkpoint)
        except InputError as error:
            refusals.append(note_of(error, about("sector", sectors[key].name)))
            continue
        refusals += found.refusals
        if found.duration.exists or found.regression.exists:
            fitted[key] = found
    return fitted, list(dict.fromkeys(refusals))


def compute(context: Context, settings: BetaSettings) -> StudyResult:
    sectors = sectors_in(context.portfolio)
    key = _market(sectors, settings)
    fitted, refusals = _fitted(context, sectors, key, settings)
    [market] = together(sectors[key].for_duration(settings.start, settings.end, Role.YIELD))
    owned = holdings(context, fitted, market, settings) if market.histories else None
    if not fitted and (refusals or not owned):
        alone = f"{market.name} is the only sector. Add another's series under Market data."
        raise refusal(refusals[:2]) if refusals else InputError(alone)
    found = list(fitted.values())
    tables = [
        owned.table if owned else None,
        *((sector_betas.comparison(found), sector_betas.split(found)) if found else ()),
        sector_betas.performance(found, settings),
        sector_betas.correlations(found) if found else None,
    ]
    shown = [each for each in tables if each]
    notes = [*refusals, *_notes(found, market), *(owned.notes if owned else ())]
    if context.portfolio.properties and not owned:
        notes.append(
            Note(
                NoteKind.UNDEFINED,
                f"Your properties' betas need their values and the yield of {market.name}.",
                remedy=Remedy("series"),
            )
        )
    return StudyResult(
        _finding(context, found, owned, settings),
        narrative.incomplete(context.valuation),
        figures=owned.figures if owned else (),
        answers=[*_answers(context, found, shown), *(owned.answers if owned else ())],
        charts=[*map(sector_betas.sector_chart, found), *sector_betas.split_charts(found)],
        tables=shown,
        working=[*_working(context, found, settings), *(owned.working if owned else ())],
        notes=list(dict.fromkeys(notes)),
        data=_data(market, found, owned, shown),
    )


def _finding(
    context: Context, found: Sequence[SectorBetas], owned: Holdings | None, settings: BetaSettings
) -> str:
    formats = context.formats
    if owned:
        required = formats.percent(settings.required_return(owned.gross), 1)
        said = (
            f"Your properties have a beta of {formats.number(owned.gross)} and must earn {required}"
        )
        if np.isnan(owned.levered) or not context.portfolio.loans:
            return f"{said} a year."
        on_equity = formats.percent(settings.required_return(owned.levered), 1)
        levered = formats.number(owned.levered)
        return f"{said}; with debt, your equity's is {levered}, and it must earn {on_equity}."
    by_duration = any(each.duration.exists for each in found)
    means = {each.name: (each.duration if by_duration else each.regression).mean for each in found}
    name = max((name for name in means if np.isfinite(means[name])), key=means.__getitem__)
    lead = f"{name} moves most with the market:" if len(found) > 1 else f"{name} has"
    kind = "duration" if by_duration else "regression"
    return f"{lead} a mean {kind} beta of {formats.number(means[name])}."


def _answers(context: Context, found: Sequence[SectorBetas], tables: list[Table]) -> Iterator[str]:
    rankings = {
        "duration": {each.name: each.duration.mean for each in found if each.duration.exists},
        "regression": {each.name: each.regression.mean for each in found if each.regression.exists},
    }
    orders = [
        f"by {method} beta: {', '.join(sorted(means, key=means.__getitem__, reverse=True))}"
        for method, means in rankings.items()
        if len(means) > 1
    ]
    if orders:
        yield f"Highest first, {'; '.join(orders)}."
    compared = next((table.rows for table in tables if table.key == "comparison"), ())
    tested = {str(row[0]): row[-1] for row in compared}
    known = {name: p for name, p in tested.items() if isinstance(p, float) and np.isfinite(p)}
    if apart := [name for name, p in known.items() if p < _SIGNIFICANT]:
        yield f"The two methods' mean betas differ by more than chance for {listed(apart)}."
    elif known:
        yield "The two methods' mean betas do not differ by more than chance."


def _notes(found: Sequence[SectorBetas], market: Index) -> Iterator[Note]:
    yield from chain.from_iterable((*each.own.notes, *each.market.notes) for each in found)
    yield from market.notes if market.histories else ()
    of_yields = {each.name: each.yield_beta for each in found}
    of_returns = {each.name: each.regression for each in found}
    for title, paths in (("yield", of_yields), ("regression", of_returns)):
        if steady := [name for name, path in paths.items() if path.drift_p_value >= _SIGNIFICANT]:
            yield (
                Note(
                    NoteKind.METHOD,
                    f"The drift in the {title} beta of {listed(steady)} is not significant: "
                    "a constant beta fits as well.",
                    about("sector", *steady),
                )
            )
    if short := [each.name for each in found if len(each.timeline.known) < _SHORT]:
        yield Note(
            NoteKind.ROUGH,
            f"With under {_SHORT} observations, the betas of {listed(short)} are rough.",
            about("sector", *short),
        )
    if any(each.duration.exists and each.regression.exists for each in found):
        yield (
            Note(
                NoteKind.METHOD,
                "The test of the difference takes both paths as given. It is too quick to find a "
                "difference where they change very slowly, so also look at whether the bands "
                "overlap.",
            )
        )


def _working(
    context: Context, found: Sequence[SectorBetas], settings: BetaSettings
) -> Iterator[Step]:
    percent = context.formats.percent
    hindsight = (
        "Smoothed paths use the whole history."
        if settings.path is Path.SMOOTHED
        else "Filtered paths use the data up to each date, and their first year is hidden."
    )
    yield Step(
        "Drifting regression",
        "y = αₜ + βₜx + noise, with α and β random walks, fitted by maximum likelihood from a "
        "diffuse start (Brown 2000). The yield beta is that of yield changes, and the regression "
        f"beta that of simple returns. {hindsight}",
    )
    for each in found:
        basis = f" Duration is by {each.own.duration_basis}." if each.duration.exists else ""
        yield Step(each.name, f"{each.timeline.span}, {each.timeline.frequency}.{basis}")
    yield Step(
        "Required return", f"{percent(settings.risk_free)} + beta × {percent(settings.premium)}."
    )
    yield Step(
        "Actual return",
        "The mean total return of a period × the periods in a year. Without a return series, it "
        "is capital growth plus the period's share of the opening yield.",
    )


def _data(
    market: Index, found: Sequence[SectorBetas], owned: Holdings | None, tables: list[Table]
) -> dict[str, object]:
    def record(each: SectorBetas) -> dict[str, object]:
        paths = {
            "duration_beta": each.duration.values,
            "regression_beta": each.regression.values,
            "yield_beta": each.yield_beta.values,
            "duration_ratio": each.duration_ratio,
        }
        # The first period has no change.
        lists = {key: values[1:].tolist() for key, values in paths.items()}
        return {"name": each.name, "dates": each.timeline.labels[1:], **lists}

    return {
        "market": market.name,
        "sectors": [record(each) for each in found],
        "figures": {each.column.key: each.value for each in (owned.figures if owned else ())},
        "tables": {table.key: table.records() for table in tables},
    }


def _options(portfolio: Portfolio, setting: str) -> list[Option]:
    return sector_options(sectors_in(portfolio))


STUDY = Study(
    key="beta",
    title="Betas",
    about="How each sector and property moves with the market, and the return that this asks for.",
    group=Group.MARKET,
    help="betas.md#betas",
    settings=BetaSettings,
    compute=compute,
    options=_options,
    command=Command("series"),
    needs="series",
    papers=(BROWN,),
)
