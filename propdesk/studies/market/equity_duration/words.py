"""Equity duration in sentences."""

import math

import numpy as np

from propdesk.analytics.arrays import BoolArray
from propdesk.portfolio.fields import specs
from propdesk.portfolio.formats import Formats, counted, listed
from propdesk.studies.market.equity_duration.quarters import NARROW, Quarters
from propdesk.studies.market.equity_duration.settings import EquityDurationSettings, Variant
from propdesk.studies.market.equity_duration.views import runs, troubles, variant_name
from propdesk.studies.results import Step


def finding(quarters: Quarters, settings: EquityDurationSettings, formats: Formats) -> str:
    variant, now, parts = settings.variant, quarters.now, quarters.ingredients
    duration, spread = now(quarters.duration(variant)), now(quarters.spreads[variant])
    name = variant_name(variant, settings, formats)
    if spread <= 0:
        growth = now(parts.growth)
        return (
            f"{name}, the formula has no meaning at {quarters.latest}: dividend growth of "
            f"{formats.percent(growth)} has reached the discount rate of "
            f"{formats.percent(growth + spread)}."
        )
    if math.isnan(duration):
        return f"{name}, the duration is undefined at {quarters.latest}. The notes say why."
    average = now(quarters.average(variant, settings.average_window))
    against = (
        f", against a {settings.average_window}-quarter average of {formats.number(average, 1)}"
    )
    unstable = f" Do not rely on it: it divides by only {formats.percent(spread)}."
    return (
        f"{name}, the flow-through duration of the shares is {formats.number(duration, 1)} years "
        f"at {quarters.latest}{against * math.isfinite(average)}.{unstable * (spread < NARROW)}"
    )


def sound_variants(quarters: Quarters) -> list[Variant]:
    """Those that are neither undefined nor unstable in the latest quarter."""
    return [
        each
        for each in Variant
        if quarters.now(quarters.spreads[each]) >= NARROW
        and math.isfinite(quarters.now(quarters.duration(each)))
    ]


def answers(quarters: Quarters, settings: EquityDurationSettings, formats: Formats) -> list[str]:
    sound, found = sound_variants(quarters), []
    others = [
        f"{formats.number(quarters.now(quarters.duration(each)), 1)} years "
        + variant_name(each, settings, formats).lower()
        for each in sound
    ]
    if settings.variant not in sound and others:
        found.append(f"What still works: {listed(others)}. Choose one under Formula.")
    if settings.variant not in sound and quarters.now(quarters.spreads[Variant.PREMIUM]) < NARROW:
        least = formats.percent(NARROW - quarters.now(quarters.ingredients.spread), 1)
        found.append(f"An equity premium must be above {least} to give a stable figure.")
    fit = quarters.empirical
    duration, se = quarters.now(fit.duration), quarters.now(fit.se)
    if math.isfinite(duration):
        found.append(
            f"In the last {quarters.now(fit.count):.0f} quarters, the shares "
            f"{'lost' if duration >= 0 else 'gained'} {formats.number(abs(duration), 1)}% for each "
            f"point that the long rate rose, with a standard error of {formats.number(se, 1)}"
            f"{', so the effect cannot be told from none' * (abs(duration) < 2 * se)}."
        )
    return found


def _stretches(quarters: Quarters, chosen: BoolArray) -> str:
    labels = quarters.calendar.labels[quarters.shown]
    spans = [" to ".join(dict.fromkeys((labels[a], labels[b]))) for a, b in runs(chosen)]
    return f"{counted(int(chosen.sum()), 'quarter')} ({listed(spans)})"


def notes(quarters: Quarters, settings: EquityDurationSettings) -> list[str]:
    undefined, unstable = troubles(quarters, settings.variant)
    lacking = np.isnan(quarters.duration(settings.variant)[quarters.shown]) & ~undefined
    texts = (
        "The duration is undefined in {}. Dividends that grow as fast as they are discounted have "
        "no finite value, so the formula has no meaning there.",
        "The duration is unstable in {}. It divides by less than 1 point there, so a small change "
        "in the data makes it explode, and lifts the averages that include it.",
        "The duration is undefined in {}. A value that it needs is missing, or growth or the yield "
        "never changed within the window, which leaves no correlation.",
    )
    found = [
        text.format(_stretches(quarters, chosen))
        for text, chosen in zip(texts, (undefined, unstable, lacking), strict=True)
        if chosen.any()
    ]
    if quarters.last < len(quarters.calendar.periods) - 1:
        found.append(f"After {quarters.latest}, every window holds a missing quarter.")
    return [*quarters.notes, *found, *_on_the_empirical(quarters)]


def _on_the_empirical(quarters: Quarters) -> list[str]:
    if math.isfinite(quarters.now(quarters.empirical.duration)):
        return []
    titles = specs(EquityDurationSettings)
    if absent := [name for name in ("price", "long_rate") if name not in quarters.names]:
        lacks = listed([f"a {titles[name].title.lower()}" for name in absent])
        also = ", nor a dividend yield," * ("price" in absent)
        return [f"There is no empirical duration{also} without {lacks}. Choose the series."]
    return [
        f'There is no empirical duration at {quarters.latest}: "{quarters.names["price"]}" and '
        f'"{quarters.names["long_rate"]}" share too few quarters, or the rate never changed.'
    ]


def one_less(sensitivity: float, formats: Formats) -> str:
    return f"(1 {'+' if sensitivity < 0 else '−'} {formats.number(abs(sensitivity), 3)})"


def working(quarters: Quarters, settings: EquityDurationSettings, formats: Formats) -> list[Step]:
    now, parts, names = quarters.now, quarters.ingredients, quarters.names
    variant = settings.variant
    k, g = (formats.percent(now(each), 3) for each in (parts.discount_rate, parts.growth))
    rest = one_less(now(parts.sensitivity), formats)
    below, numbers = {
        Variant.PUBLISHED: ("(k − g)", f"({k} − {g})"),
        Variant.PREMIUM: (
            "(k + premium − g)",
            f"({k} + {formats.percent(settings.premium)} − {g})",
        ),
        Variant.DIVIDEND_YIELD: (
            "the quarter's dividend yield",
            formats.percent(now(quarters.spreads[variant]), 3),
        ),
    }[variant]
    steps = [
        Step(
            "Flow-through duration",
            f"D = (1 − c)/{below} (Blitzer and Dash 2005). At {quarters.latest} that is "
            f"{rest}/{numbers} = {formats.number(now(quarters.duration(variant)))}.",
        ),
        Step(
            "Ingredients",
            f'k is "{names["rate"]}" at each quarter\'s end, and g the growth of 12 months of '
            f'"{names["dividend"]}" over a year earlier; both are means of {settings.window} '
            "quarters. c is the correlation of their quarterly changes over "
            f"{settings.correlation_window} quarters.",
        ),
        Step("Dividend discount", f"1/({k} − {g}) = {formats.number(now(quarters.plain))}."),
    ]
    if math.isfinite(now(quarters.empirical.duration)):
        text = (
            f'Minus the slope of the quarterly returns of "{names["price"]}" on the changes in '
            f'"{names["long_rate"]}", over at most {settings.empirical_window} quarters. Rates '
            f"explain {formats.percent(now(quarters.empirical.r_squared), 1)} of their variance."
        )
        steps.append(Step("Empirical duration", text))
    return steps
