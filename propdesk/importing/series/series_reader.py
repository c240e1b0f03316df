"""Every series in a table, each with a name of its own."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from propdesk.importing.files.cells import Sheet, Source
from propdesk.importing.findings import Finding, Remedy, Severity, error, note
from propdesk.importing.series.candidates import Candidate, candidate_of, full_name
from propdesk.importing.series.descriptions import described, in_one_unit
from propdesk.importing.series.figures import decimal_mark, is_missing, marks_in
from propdesk.importing.series.found import Found, SeriesOptions, SeriesReading
from propdesk.importing.series.neighbours import give_levels_their_roles, settle_among
from propdesk.importing.series.series_limits import MAX_SERIES, beyond_limits, too_many_series
from propdesk.importing.series.sheets import Harvest, dated_tracks, undated_tracks
from propdesk.importing.series.timelines import mentions_dates
from propdesk.importing.series.tracks import Entry, Observations, Track, observed
from propdesk.portfolio import InputError, load_portfolio
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.periods import Frequency
from propdesk.text.words import listed

Harvests = Sequence[tuple[Sheet, Harvest]]

_UNNAMED_SHEET = re.compile(r"(sheet|blad|tabelle|feuil|data|table) ?\d*|", re.IGNORECASE)


def _renamed(track: Track, name: str) -> Track:
    return replace(track, label=replace(track.label, name=name.strip()))


def _stated_frequency(track: Track) -> str:
    stated = track.entries[0].when[0]
    return stated if stated.months else "by date"


# Ways to tell apart series that share a name, the most telling first.
_QUALIFIERS: Sequence[tuple[Callable[[Track], str], str]] = (
    (_stated_frequency, "{name} ({qualifier})"),
    (lambda track: next(iter(track.contexts), ""), "{qualifier} {name}"),
    (lambda track: next(reversed(track.contexts), ""), "{qualifier} {name}"),
    (lambda track: track.label.unit, "{name} ({qualifier})"),
    (lambda track: track.label.about, "{name} ({qualifier})"),
)


def named_apart(tracks: Sequence[Track]) -> list[Track]:
    named = [
        _renamed(each, full_name(each) or next(iter(each.contexts), "") or "Series")
        for each in tracks
    ]
    for qualifier, shape in _QUALIFIERS:
        kinds = defaultdict(set)
        for each in named:
            kinds[same_name(each.label.name)].add(qualifier(each))
        named = [
            _renamed(each, shape.format(name=each.label.name, qualifier=qualifier(each)[:80]))
            if qualifier(each) and len(kinds[same_name(each.label.name)]) > 1
            else each
            for each in named
        ]
    counts: Counter[str] = Counter()
    for at, each in enumerate(named):
        counts[same_name(each.label.name)] += 1
        if (count := counts[same_name(each.label.name)]) > 1:
            named[at] = _renamed(each, f"{each.label.name} ({count})")
    return named


def read_saved(path: Path) -> SeriesReading:
    """The series of a portfolio's file."""
    found = [Found(each) for each in load_portfolio(path).series]
    lacking = error("This portfolio holds no series. Choose another file.")
    return SeriesReading(path.name, found, [] if found else [lacking])


def read_series(source: Source, options: SeriesOptions) -> SeriesReading:
    """A reading with an error has no series."""
    sheets = _sheets(source, options)
    if not sheets:
        names = listed([f'"{each.name}"' for each in source.sheets if each.name], 20)
        text = f'There is no sheet "{options.sheet}". ' + (f"It has {names}." if names else "")
        return SeriesReading(source.name, (), [error(text.strip(), None, "", Remedy.SHEET)])
    if refusal := next(beyond_limits(sheets, options), None):
        return SeriesReading(source.name, (), [refusal])
    harvests = _harvests(sheets, options)
    findings = [*source.findings, *_sheet_findings(source, harvests, options)]
    if (count := sum(len(harvest.tracks) for _, harvest in harvests)) > MAX_SERIES:
        return SeriesReading(source.name, (), [too_many_series(count)])
    found = in_one_unit(list(_series_in(source, harvests, options, findings)), options)
    findings += _unknown_names(found, options)
    _release(harvests)
    errors = [each for each in findings if each.severity is Severity.ERROR]
    notes = list(dict.fromkeys(each for each in findings if each.severity is not Severity.ERROR))
    if found and not errors:
        return SeriesReading(source.name, found, notes)
    # One answer settles a question for the whole table, so it is asked once.
    asked = {each.question or each: each for each in reversed(errors)}
    return SeriesReading(source.name, (), [*(asked.values() or [_nothing_found(options)]), *notes])


def _release(harvests: Harvests) -> None:
    """A track at a time: freeing a million entries in one go would freeze the window."""
    for _, harvest in harvests:
        while harvest.tracks:
            harvest.tracks.pop()


def _sheet_findings(
    source: Source, harvests: Harvests, options: SeriesOptions
) -> Iterator[Finding]:
    for sheet, harvest in harvests:
        place = f'sheet "{sheet.name}"' if len(source.sheets) > 1 else ""
        for each in harvest.findings:
            yield replace(each, column=", ".join(filter(None, (place, each.column))))
    read = {sheet.name for sheet, _ in harvests}
    rest = [f'"{each.name}"' for each in source.sheets if each.name not in read]
    if read and rest and not options.sheet:
        text = f"Left out, as hidden or without series: sheet {listed(rest)}."
        yield note(text, None, "", Remedy.SHEET)


def _series_in(
    source: Source, harvests: Harvests, options: SeriesOptions, findings: list[Finding]
) -> Iterator[Found]:
    """What concerns no one series joins `findings`."""
    tables = _candidates(source, harvests, options, findings)
    for table in tables:
        settle_among(table, source.name)
    every = [each for table in tables for each in table]
    give_levels_their_roles(every)
    for candidate in every:
        try:
            series = described(candidate, options)
        except InputError as refusal:
            findings.append(error(str(refusal)))
            continue
        if series:
            yield series
        else:
            findings += _without_values(candidate.name, candidate.found)


def _candidates(
    source: Source, harvests: Harvests, options: SeriesOptions, findings: list[Finding]
) -> list[list[Candidate]]:
    """A list for each sheet."""
    tracks = [(track, s, harvest) for s, harvest in harvests for track in _whole_tracks(s, harvest)]
    seen = {sheet.name: _mark_seen(harvest) for sheet, harvest in harvests}
    named = named_apart([track for track, _, _ in tracks])
    tables = defaultdict(list)
    for track, (_, sheet, harvest) in zip(named, tracks, strict=True):
        cells = {each.place: each.cell for each in track.entries}
        mark, said = decimal_mark(cells, options.decimal, seen[sheet.name], sheet.delimiter)
        findings += filter(None, [said])
        values = observed(track.entries, mark)
        if values.values:
            tables[sheet.name].append(candidate_of(track, values, (*harvest.credit, source.name)))
        else:
            values.report_marks()
            findings += _without_values(track.label.name, values)
    return list(tables.values())


def _without_values(name: str, values: Observations) -> list[Finding]:
    values.say("Left out, as it has no values.")
    return [replace(each, column=f'"{name}"') for each in values.findings]


def _sheets(source: Source, options: SeriesOptions) -> list[Sheet]:
    if options.sheet:
        return [each for each in source.sheets if same_name(each.name) == same_name(options.sheet)]
    return [each for each in source.sheets if not each.hidden] or list(source.sheets)


def _harvests(sheets: Sequence[Sheet], options: SeriesOptions) -> Harvests:
    """Numbers go undated only if nothing suggests that they have dates."""
    if options.heading_row is not None and options.heading_row < 1:
        return []
    undated = options.undated
    found = [] if undated else [(each, dated_tracks(each, options)) for each in sheets]
    if not any(harvest.size for _, harvest in found) and (undated or not options.date_column):
        bare = [each for each in sheets if undated or not mentions_dates(each)]
        found = [(each, undated_tracks(each, options)) for each in bare]
    return [(sheet, harvest) for sheet, harvest in found if harvest.size]


def _nothing_found(options: SeriesOptions) -> Finding:
    text = "No series was found. A series needs a column or row of dates with numbers beside it."
    if options.date_column and not options.undated:
        text = f'No series was found with dates in column "{options.date_column}".'
    text += " Write dates like 1987, 1987-Q1, 1987-01 or 1987-01-02, or say where they are."
    return error(text, None, "", Remedy.SHEET, Remedy.HEADING_ROW, Remedy.DATE_COLUMN)


def _unknown_names(found: Sequence[Found], options: SeriesOptions) -> list[Finding]:
    names = [each.series.name for each in found]
    unknown = {*options.kinds, *options.rates, *options.roles} - {"", *map(same_name, names)}
    return [
        error(f'No series is named "{name}". Choose from {listed(names, 8)}.')
        for name in sorted(unknown)
        if names
    ]


def _mark_seen(harvest: Harvest) -> str | None:
    marks = marks_in(entry.cell for each in harvest.tracks for entry in each.entries)
    return next(iter(marks)) if len(marks) == 1 else None


def _whole_tracks(sheet: Sheet, harvest: Harvest) -> Iterator[Track]:
    """One for each kind of period. A series that goes on under repeated headings is joined up."""
    pieces: dict[tuple[object, ...], list[Track]] = defaultdict(list)
    of_sheet = () if _UNNAMED_SHEET.fullmatch(sheet.name) else (sheet.name,)
    for track in harvest.tracks:
        by_kind: dict[Frequency, list[Entry]] = defaultdict(list)
        for entry in track.entries:
            by_kind[entry.when[0]].append(entry)
        for kind, entries in by_kind.items():
            if len(by_kind) > 1 and all(is_missing(each.cell) for each in entries):
                continue
            alike = pieces[track.label, kind]
            piece = Track(track.label, entries, (*track.contexts, *of_sheet))
            if alike and _continues(alike[-1], piece):
                alike[-1] = replace(alike[-1], entries=[*alike[-1].entries, *entries])
            else:
                alike.append(piece)
    for alike in pieces.values():
        yield from alike


def _continues(earlier: Track, later: Track) -> bool:
    taken = {each.when for each in earlier.entries}
    same_titles = set(later.contexts) <= set(earlier.contexts)
    return same_titles and taken.isdisjoint(each.when for each in later.entries)
