"""Handing the measured α to the value simulation on the Risk tab."""

from propdesk.portfolio.formats import Formats
from propdesk.portfolio.periods import Frequency
from propdesk.studies.market.tails.samples import Sample
from propdesk.studies.results import Action

_THINNEST = 100


def offer(sample: Sample, formats: Formats) -> tuple[list[Action], str]:
    """The actions, unless α cannot serve, and a note that says what it does or why not."""
    alpha, name = round(sample.tail.alpha, 2), f'"{sample.name}"'
    shown = formats.number(alpha)
    if not alpha > 0:
        return [], f"{name} has no α to use on the Risk tab. Keep normal draws there."
    if alpha <= 2:
        return [], (
            f"The α of {shown} cannot be used on the Risk tab: at or below 2 the variance is "
            "infinite, so the draws could not be given a volatility. Try a longer period."
        )
    if not sample.frequency.per_year:
        return [], (
            f"The α of {shown} cannot be used on the Risk tab: {name} is {sample.frequency}, so "
            "the length of its periods is unknown. Use a series with regular dates."
        )
    if alpha > _THINNEST:
        return [], f"An α of {shown} is as good as normal. Keep normal draws on the Risk tab."
    risk = {"draws": "Student-t", "alpha": alpha, "alpha_frequency": sample.frequency.value}
    actions = [Action(f"Use α = {shown} on the Risk tab", settings={"risk": risk})]
    # Scenarios move a year at a time, and cannot flag another frequency.
    if sample.frequency is Frequency.ANNUAL:
        scenarios = {"draws": "fat-tailed", "alpha": alpha}
        actions.append(Action("Use it in the scenarios", settings={"scenarios": scenarios}))
    return actions, (
        f"This α was measured on {sample.frequency} returns. It suits {sample.frequency} draws "
        "only, as returns over longer periods look thinner-tailed; the Risk tab flags it when "
        "its draws have another frequency."
    )
