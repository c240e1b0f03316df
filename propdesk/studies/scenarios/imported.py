"""An imported set in the portfolio: putting it in use, and using a part of it."""

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.portfolio import InputError, Portfolio, Role
from propdesk.portfolio.economy import ImportedSeries, ImportedSet
from propdesk.portfolio.edits import Changes
from propdesk.portfolio.formats import Formats, counted, listed

FEWEST_FOR_A_MEAN = 50


def size_of(paths: int, years: int, formats: Formats) -> str:
    return f"{formats.number(paths, 0)} scenario{'s' * (paths != 1)} of {counted(years, 'year')}"


def describe(imported: ImportedSet, formats: Formats) -> str:
    rows, paths = imported.series[0].shape
    return f"{size_of(paths, rows - 1, formats)}, imported from {imported.name}"


def with_set(portfolio: Portfolio, imported: ImportedSet | None) -> Portfolio:
    economy = portfolio.economy.replace(imported=imported, use_imported=imported is not None)
    return portfolio.replace(economy=economy)


def using_set(portfolio: Portfolio, in_use: bool) -> Portfolio:
    return portfolio.replace(economy=portfolio.economy.replace(use_imported=in_use))


def change_imported(portfolio: Portfolio, name: str, changes: Changes) -> Portfolio:
    imported = portfolio.economy.imported
    assert imported
    series = [each.replace(**changes) if each.name == name else each for each in imported.series]
    economy = portfolio.economy.replace(imported=imported.replace(series=series))
    return portfolio.replace(economy=economy)


def mean_of(series: ImportedSeries, values: FloatArray) -> float:
    """The long-run mean as stated, or else over all scenarios and every year after the start.

    A few scenarios are stresses and no sample: against their own mean, a slump would look normal.
    So for those it is the starting value.
    """
    if series.mean is not None:
        return series.mean
    if values.shape[1] < FEWEST_FOR_A_MEAN:
        return float(values[0, 0] + (values[0] - values[0, 0]).mean())
    # Measured from one of its values, so that a constant series is exactly at its mean.
    return float(values[1, 0] + (values[1:] - values[1, 0]).mean())


def mean_notes(imported: ImportedSet, values: FloatArray, formats: Formats) -> list[str]:
    """Voids follow GDP growth, and market rents supply, by how far each is from its mean."""
    measured = (Role.GDP_GROWTH, Role.OFFICE_SUPPLY_GROWTH, Role.RETAIL_SUPPLY_GROWTH)
    means = [
        f"{each.name} {formats.percent(mean_of(each, own))}"
        for each, own in zip(imported.series, values, strict=True)
        if each.role in measured and each.mean is None
    ]
    basis = "year 0" if values.shape[2] < FEWEST_FOR_A_MEAN else "the mean over the set"
    text = f"The set states no long-run means, so a normal year is taken from {basis}"
    return [f"{text}: {listed(means)}. You can give your own."] if means else []


def first_part(imported: ImportedSet, noun: str, count: int) -> ImportedSet:
    """The first so many of "scenario" or "year". The long-run means stay those of the whole set."""
    rows, paths = imported.series[0].shape
    has = paths if noun == "scenario" else rows - 1
    if count > has:
        raise InputError(f"{imported.name} has only {counted(has, noun)}. Ask for at most {has}.")
    if count == has:
        return imported
    rows, paths = (rows, count) if noun == "scenario" else (count + 1, paths)
    series, means = [], mean_notes(imported, floats([e.values for e in imported.series]), Formats())
    for each in imported.series:
        values = each.values
        kept = ImportedSeries.written(values[:rows, :paths])
        series.append(each.replace(mean=mean_of(each, values), paths=kept))
    note = f"Only the first {count} of the {counted(has, noun)} of {imported.name} are used."
    return imported.replace(
        series=series, labels=imported.labels[:paths], notes=(*imported.notes, *means, note)
    )
