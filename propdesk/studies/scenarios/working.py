"""How the scenarios were made, with this case's numbers."""

import numpy as np

from propdesk.portfolio.formats import Formats
from propdesk.studies.results import Step
from propdesk.studies.scenarios.deriving import Derived
from propdesk.studies.scenarios.fitting import Fit
from propdesk.studies.scenarios.settings import Draws, ScenarioSettings
from propdesk.studies.scenarios.source import Source


def working(source: Source, row: int, settings: ScenarioSettings, formats: Formats) -> list[Step]:
    fit = source.fit
    if fit is None:
        text = (
            "Every scenario is equally likely. A long-run mean that is not stated is the mean "
            "over all scenarios and every year after year 0."
        )
        return [Step("Imported set", text)]
    model = (
        f"yₜ = μ + Φ(yₜ₋₁ − μ) + εₜ, fitted by Yule-Walker to {fit.count} years, {fit.span}: "
        "Φ = Γ₁Γ₀⁻¹ and Σ = Γ₀ − ΦΓ₀Φ′, with the covariances Γ₀ and Γ₁ divided by n."
    )
    comparison = (
        "The scenarios spread out from one start, so history is compared with their last year. "
        "The longer they run, the closer the two come."
    )
    return [
        Step("Model", model),
        *([_first_year(fit, row, formats)] if row < len(fit.series) else []),
        _draws(source, fit, settings, formats),
        *(_derived(each, fit, formats) for each in source.derived),
        Step("Comparison", comparison),
    ]


def _first_year(fit: Fit, row: int, formats: Formats) -> Step:
    model = fit.model
    pull = float(model.coefficients[row] @ (fit.start - model.mean))
    mean, pulled, first, sd = (
        formats.percent(float(each), 4)
        for each in (
            model.mean[row],
            abs(pull),
            model.mean[row] + pull,
            max(model.shock_covariance[row, row], 0) ** 0.5,
        )
    )
    text = f"μ + Φ(y₀ − μ) = {mean} {'−' if pull < 0 else '+'} {pulled} = {first}, with sd {sd}."
    return Step(f"{fit.series[row].name} in year 1", text)


def _draws(source: Source, fit: Fit, settings: ScenarioSettings, formats: Formats) -> Step:
    means, covariances = fit.model.moments(fit.start, source.scenarios.years)
    values = source.scenarios.values[: len(fit.series)]
    gap = max(
        max(np.abs(own.mean(axis=1) - mean).max(), np.abs(np.cov(own, bias=True) - wanted).max())
        for own, mean, wanted in zip(values.swapaxes(0, 1), means, covariances, strict=True)
    )
    fat = settings.draws is Draws.FAT_TAILED
    kind = f"Student-t with α = {formats.plain(settings.alpha, 2)}" if fat else "Normal"
    text = (
        f"{kind}, from seed {settings.seed}. Each year they are centred, made orthogonal to last "
        "year's values, and scaled to Σ. No year's mean or covariance differs from the model's "
        f"by more than {formats.plain(max(2 * float(gap), 1e-12), 12)}."
    )
    return Step("Draws", text)


def _derived(derived: Derived, fit: Fit, formats: Formats) -> Step:
    own = derived.derivation
    terms = "".join(
        f" {'−' if own.loadings[row] < 0 else '+'} {formats.number(abs(own.loadings[row]), 4)} × "
        f"({fit.series[row].name} − {formats.percent(fit.model.mean[row])})"
        for row in derived.correlations
    )
    text = f"{formats.percent(own.mean)}{terms} + e, where e has sd {formats.percent(own.noise)}."
    return Step(derived.record.name, text)
