"""The flags that choose and adjust the scenarios. They change what is studied, never its file."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.economy import SeriesUse
from propdesk.portfolio.edits import with_settings
from propdesk.portfolio.fields import cause_of, specs
from propdesk.portfolio.limits import same_name
from propdesk.studies.shared.economy.model_fit import ADD_HISTORY
from propdesk.studies.shared.economy.model_series import members
from propdesk.studies.shared.economy.scenario_settings import KEY, ScenarioSettings, saved_settings
from propdesk.studies.shared.economy.set_in_force import (
    change_imported,
    first_part,
    with_set,
)
from propdesk.studies.shared.economy.us_history import with_us_history
from propdesk.studies.study import Command, Flag
from propdesk.text.formats import Formats
from propdesk.text.words import listed


def _use_set(portfolio: Portfolio, path: Path) -> Portfolio:
    from propdesk.importing.scenario_sets.set_reader import read_set  # off the start-up path

    return with_set(portfolio, read_set(path))


def _use_model(portfolio: Portfolio, _: object) -> Portfolio:
    return with_set(portfolio, None)


def _use_us_history(portfolio: Portfolio, _: object) -> Portfolio:
    _require_model(portfolio, "--us-history")
    return with_us_history(portfolio)


def _require_model(portfolio: Portfolio, flag: str) -> None:
    if imported := portfolio.economy.set_in_use:
        raise InputError(
            f"{flag} applies to the model, but the set {imported.name} is in use. Leave out {flag} "
            "or --scenarios; for a set that is saved in the portfolio, add --model."
        )


def _change_setting(name: str, portfolio: Portfolio, text: str) -> Portfolio:
    """Of an imported set, `paths` and `years` take the first so many."""
    imported = portfolio.economy.set_in_use
    try:
        value = Formats().parse(text, specs(ScenarioSettings)[name])
        settings = saved_settings(portfolio).replace(**{name: value})
        if imported is None:
            return with_settings(portfolio, KEY, settings.model_dump(mode="json"))
        if name == "seed":
            note = f"--seed has no effect, since the scenarios come from {imported.name}."
            return with_set(portfolio, imported.replace(notes=(*imported.notes, note)))
        noun = "scenario" if name == "paths" else "year"
        return with_set(portfolio, first_part(imported, noun, getattr(settings, name)))
    except InputError as error:
        raise InputError(f"--{name}: {cause_of(error)}") from None


def _mark_series(
    flag: str, field: str, value: bool, portfolio: Portfolio, names: Sequence[str]
) -> Portfolio:
    for name in names:
        portfolio = _change_use(portfolio, flag, name, field, value)
    return portfolio


def _state_rates(flag: str, field: str, portfolio: Portfolio, texts: Sequence[str]) -> Portfolio:
    for text in texts:
        name, _, rate = text.rpartition("=")
        if not (name and rate.strip().endswith("%")):
            raise InputError(f'{flag} "{text}": write it like "Long rate=3.5%", with the % sign.')
        try:
            value = Formats().parse(rate, specs(SeriesUse)[field])
        except InputError as error:
            raise InputError(f"{flag}: {error}") from None
        portfolio = _change_use(portfolio, flag, name, field, value)
    return portfolio


def _change_use(portfolio: Portfolio, flag: str, name: str, field: str, value: object) -> Portfolio:
    if field == "mean" and (imported := portfolio.economy.set_in_use):
        known = {same_name(each.name): each.name for each in imported.series}
        if same_name(name) not in known:
            raise InputError(f'{flag}: {imported.name} has no series "{name}". Check its headings.')
        return change_imported(portfolio, known[same_name(name)], {field: value})
    _require_model(portfolio, flag)
    among = portfolio.series if field == "joins" else members(portfolio)
    found = next((each for each in among if same_name(each.name) == same_name(name)), None)
    if found is None:
        names = listed([f'"{each.name}"' for each in among], 8) or "none"
        raise InputError(f'{flag}: there is no series "{name}". The choices are {names}.')
    try:
        return portfolio.replace(economy=portfolio.economy.using(found.id, **{field: value}))
    except InputError as error:
        raise InputError(f"{flag}: {cause_of(error)}") from None


def _mark(name: str, about: str, field: str, value: bool) -> Flag:
    return Flag(name, list[str], "SERIES", about, partial(_mark_series, name, field, value))


def _rates(name: str, about: str, field: str) -> Flag:
    return Flag(name, list[str], "SERIES=RATE", about, partial(_state_rates, name, field))


def _setting(name: str, about: str) -> Flag:
    return Flag(f"--{name}", str, "N", about, partial(_change_setting, name))


# These come first, so that the source of the scenarios is settled before it is adjusted.
SOURCE_FLAGS = (
    Flag("--model", bool, None, "Set aside the portfolio's imported set.", _use_model),
    Flag("--scenarios", Path, "SET", "A scenario set to use instead.", _use_set),
    Flag("--us-history", bool, None, "Draw from the US history.", _use_us_history, ADD_HISTORY),
)
_MEAN = _rates("--long-run-mean", "The mean that a series tends to.", "mean")
MODEL_FLAGS = (
    _mark("--join", "A saved series to add to the model.", "joins", True),
    _mark("--leave-out", "A series to leave out of the model.", "joins", False),
    _mark("--unsmooth", "An appraisal series to unsmooth.", "unsmooth", True),
    _rates("--starting-value", "A series' value in year 0.", "start"),
    _MEAN,
)
# The command of every study that projects through the scenarios.
ON_SCENARIOS = Command(
    flags=(
        *SOURCE_FLAGS,
        _MEAN,
        _setting("paths", "How many scenarios; of a set, the first so many."),
        _setting("years", "How many years; of a set, the first so many."),
        _setting("seed", "The same seed gives the same scenarios."),
    )
)
