"""A sector's total risk: by duration, as realised, and by GARCH (Brown 2000, Exhibit 8)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, varies
from propdesk.analytics.autocorrelation import correlation
from propdesk.analytics.volatility import TEST_LAGS, GarchFit, garch, trailing_sd, weighted_sd
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind, about, note_of, refusal
from propdesk.portfolio import InputError, Role, SeriesKind
from propdesk.studies.market.risk.settings import Estimator, RiskSettings
from propdesk.studies.results import Axis, Cell, Column, Line, LineChart, Step, StudyResult, Table
from propdesk.studies.shared.indices.history import History
from propdesk.studies.shared.indices.sector_indices import Index, SectorSeries, together
from propdesk.studies.shared.indices.series_settings import concerning, time_axis
from propdesk.studies.study import Context
from propdesk.text.kinds import Kind

FEWEST_CHANGES = 12
_ENOUGH_FOR_GARCH = 200
_TESTS = {
    "clustering": ("ARCH-LM on the returns", "Volatility clusters", "No clustering to model"),
    "autocorrelation": ("Ljung-Box on the residuals", "Returns are autocorrelated", "None found"),
    "clustering left": ("Ljung-Box on their squares", "Some clustering is missed", "None left"),
    "normality": ("Jarque-Bera on the residuals", "They are not normal", "They look normal"),
}


@dataclass(frozen=True, slots=True)
class _Measures:
    """Per period. NaN where the series for one are lacking."""

    index: Index
    duration: float
    latest_duration: float
    yield_sd: float
    by_duration: FloatArray
    realised: float
    fit: GarchFit | None
    refusals: list[Note]


def _sd(values: FloatArray, name: str, what: str) -> float:
    count = int(np.isfinite(values).sum())
    if count < FEWEST_CHANGES:
        raise InputError(
            f"{name} has {count} {what}, and a volatility needs {FEWEST_CHANGES}. "
            "Use a longer history."
        )
    if not varies(values) or np.nanstd(values) < 1e-12:
        raise InputError(
            f"The {what} of {name} never vary, so they show no risk. Use other series."
        )
    return float(np.nanstd(values, ddof=1))


def _measure(index: Index, settings: RiskSettings) -> _Measures:
    duration, changes = index.duration, index.yield_changes
    mean = latest = yield_sd = realised = np.nan
    by_duration, fit, refusals = np.full(len(index.timeline.periods), np.nan), None, []
    try:
        if duration is not None and changes is not None:
            yield_sd, known = _sd(changes, index.name, "yield changes"), np.isfinite(duration)
            mean, latest = float(duration[known].mean()), float(duration[known][-1])
            by_duration = duration * (
                trailing_sd(changes, settings.window)
                if settings.estimator is Estimator.WINDOW
                else weighted_sd(changes, settings.decay, settings.window)
            )
    except InputError as error:
        refusals.append(note_of(error, about("sector", index.name)))
    try:
        if (growth := index.growth(Role.PRICE, Role.RETURN)) is not None:
            realised = _sd(growth, index.name, "returns")
            with concerning(index.name):
                fit = garch(growth)
    except InputError as error:
        refusals.append(note_of(error, about("sector", index.name)))
    if np.isnan(yield_sd) and fit is None:
        raise refusal(refusals)
    return _Measures(index, mean, latest, yield_sd, by_duration, realised, fit, refusals)


def through_time(context: Context, sector: SectorSeries, settings: RiskSettings) -> StudyResult:
    # A total return stands in only for a price that is lacking.
    growth = Role.PRICE if Role.PRICE in sector.series else Role.RETURN
    [index] = together(sector.for_duration(settings.start, settings.end, Role.YIELD, growth))
    index.refuse_if_empty()
    found, formats, timeline = _measure(index, settings), context.formats, index.timeline
    noun, fit = timeline.frequency.noun, found.fit
    by_garch = fit.volatility if fit else found.by_duration * np.nan
    compared, together_over = _correlation(timeline, found.by_duration, by_garch, settings)
    whole = found.duration * found.yield_sd
    said = [
        f"{formats.percent(value)} {how}"
        for value, how in ((whole, "by duration"), (found.realised, "as realised"))
        if np.isfinite(value)
    ]
    answers = []
    if np.isfinite(compared):
        answers.append(
            f"From {together_over}, volatility by duration and by GARCH have a correlation of "
            f"{formats.number(compared)}."
        )
    lines = [
        Line(name, timeline.positions, values, "thin" if colour else "solid", colour=colour)
        for colour, (name, values) in enumerate(
            (("By duration", found.by_duration), ("By GARCH(1,1)", by_garch))
        )
        if np.isfinite(values).any()
    ]
    axis = Axis(f"Sd of a {noun}'s return", Kind.PERCENT)
    chart = LineChart(f"Volatility of {index.name}", time_axis(timeline), axis, lines)
    written = _written_in_percent(sector)
    return StudyResult(
        f"The volatility of {index.name} is {' and '.join(said)}, per {noun}.",
        answers=answers,
        charts=[chart] if lines else [],
        tables=[_volatilities(found), *(_diagnostics(fit, written) if fit else ())],
        working=_working(context, found, settings),
        notes=[*found.refusals, *index.notes, *_garch_notes(found)],
        data={
            "sector": index.name,
            "frequency": timeline.frequency.value,
            "duration": found.duration,
            "duration_volatility": whole,
            "realised_volatility": found.realised,
            "correlation": compared,
            "garch": _parameters(fit, written) | {"in_percent": written} if fit else None,
            "through_time": {
                "dates": timeline.labels,
                "duration_volatility": found.by_duration.tolist(),
                "garch_volatility": by_garch.tolist(),
            },
        },
    )


def _correlation(
    timeline: History, first: FloatArray, second: FloatArray, settings: RiskSettings
) -> tuple[float, str]:
    both = np.where(np.isfinite(first + second), 1.0, np.nan)
    if not np.isfinite(both).any():
        return np.nan, ""
    one, other = (
        timeline.having(each * both).between(settings.compare_start, settings.compare_end)
        for each in (first, second)
    )
    return correlation(one.values, other.values), one.span


def _written_in_percent(sector: SectorSeries) -> bool:
    series = sector.series.get(Role.PRICE) or sector.series.get(Role.RETURN)
    return bool(series and series.kind is SeriesKind.RETURN and series.in_percent)


def _units(in_percent: bool) -> FloatArray:
    """μ and ω are given in the unit that the returns are written in, as other programs do."""
    return np.array([100.0, 10_000, 1, 1]) if in_percent else np.ones(4)


def _parameters(fit: GarchFit, in_percent: bool) -> dict[str, float]:
    values = _units(in_percent) * [fit.mu, fit.omega, fit.alpha, fit.beta]
    return dict(zip(("mu", "omega", "alpha", "beta"), values.tolist(), strict=True))


def _volatilities(found: _Measures) -> Table:
    fit, frequency = found.fit, found.index.timeline.frequency
    recent = found.by_duration[np.isfinite(found.by_duration)]
    measures = {
        "By duration, whole period": found.duration * found.yield_sd,
        "By duration, with the latest duration": found.latest_duration * found.yield_sd,
        "By duration, latest window": recent[-1] if len(recent) else np.nan,
        "Realised, whole period": found.realised,
        "GARCH, latest": fit.volatility[np.isfinite(fit.volatility)][-1] if fit else np.nan,
        "GARCH, long run": fit.long_run_volatility if fit else np.nan,
    }
    heads = [
        Column("measure", "Measure"),
        Column("per_period", f"Per {frequency.noun}", Kind.PERCENT),
    ]
    scales = [1.0]
    if (frequency.per_year or 1) > 1:
        about = "Times the square root of the periods in a year, as if they were independent."
        heads.append(Column("per_year", "Per year, if independent", Kind.PERCENT, about))
        scales.append(float(np.sqrt(frequency.per_year or 1)))
    rows: list[list[Cell]] = [
        [name, *(float(value) * scale for scale in scales)]
        for name, value in measures.items()
        if np.isfinite(value)
    ]
    return Table("volatility", f"Total risk of {found.index.name}", heads, rows)


def _diagnostics(fit: GarchFit, in_percent: bool) -> list[Table]:
    names = ("Mean μ", "Constant ω", "Reaction to news α", "Memory β")
    errors = (_units(in_percent) * fit.errors).tolist()
    rows = list(zip(names, _parameters(fit, in_percent).values(), errors, strict=True))
    estimates = (
        Column("parameter", "Parameter"),
        Column("estimate", "Estimate", Kind.FINE),
        Column("se", "Standard error", Kind.FINE, "Robust to fat tails; none at a limit."),
    )
    tests = (
        Column("test", "Test"),
        Column("statistic", "Statistic", Kind.FIGURE, f"Over {TEST_LAGS} lags, where lags apply."),
        Column("p_value", "p-value", Kind.CHANCE, "Under 5% counts as significant."),
        Column("verdict", "Verdict"),
    )
    verdicts = [
        (_TESTS[name][0], statistic, p, _TESTS[name][1 if p < 0.05 else 2])
        for name, (statistic, p) in fit.tests.items()
    ]
    title = f"GARCH(1,1), on returns {'in percent' if in_percent else 'as fractions'}"
    return [
        Table("garch", title, estimates, [*rows, ("Persistence α + β", fit.persistence, "")]),
        Table("diagnostics", "Diagnostics of the fit", tests, verdicts),
    ]


def _garch_notes(found: _Measures) -> Iterator[Note]:
    fit, name = found.fit, found.index.name
    if fit is None:
        if not found.refusals:
            yield Note(
                NoteKind.UNDEFINED,
                f"GARCH needs a price or a return for {name}.",
                about("sector", name),
                Remedy("series"),
            )
        return
    used = int(np.isfinite(fit.volatility).sum())
    clustering_p_value = fit.tests["clustering"][1]
    if found.index.yields is None:
        yield Note(
            NoteKind.UNDEFINED,
            f"{name} has no yield, so there is no volatility by duration.",
            about("sector", name),
            Remedy("series"),
        )
    if Role.PRICE not in found.index.histories:
        yield Note(
            NoteKind.ASSUMED,
            "With no price, GARCH is fitted to the returns given.",
            about("sector", name),
        )
    if used < _ENOUGH_FOR_GARCH:
        yield Note(NoteKind.ROUGH, f"GARCH on only {used} returns is rough.", about("sector", name))
    if clustering_p_value >= 0.05:
        yield Note(
            NoteKind.ROUGH,
            "GARCH finds no significant clustering, so read little into its path.",
            about("sector", name),
        )
    if np.isnan(fit.long_run_volatility):
        yield Note(
            NoteKind.UNDEFINED,
            "In this GARCH fit shocks never fade, so it has no long-run level.",
            about("sector", name),
        )


def _working(context: Context, found: _Measures, settings: RiskSettings) -> list[Step]:
    formats, timeline = context.formats, found.index.timeline
    steps = [Step("History", f"{found.index.name}, {timeline.span}, {timeline.frequency}.")]
    if np.isfinite(found.yield_sd):
        recent = (
            f"the last {settings.window} changes"
            if settings.estimator is Estimator.WINDOW
            else f"changes weighted by a decay of {formats.plain(settings.decay)}"
        )
        text = (
            f"Mean duration {formats.number(found.duration, 3)} × sd of yield changes "
            f"{formats.percent(found.yield_sd, 4)} = "
            f"{formats.percent(found.duration * found.yield_sd, 3)} (Brown 2000). Duration is by "
            f"{found.index.duration_basis}. Through time, each period's duration × the sd of "
            f"{recent}."
        )
        steps.append(Step("Volatility by duration", text))
    if found.fit:
        text = "σ²ₜ = ω + α·ε²ₜ₋₁ + β·σ²ₜ₋₁ on simple returns, starting from their sample variance."
        steps.append(Step("GARCH", text))
    return steps
