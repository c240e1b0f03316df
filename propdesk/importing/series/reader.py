"""Every series in a table."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from propdesk.importing.cells import Sheet, Source, as_text
from propdesk.importing.findings import Finding, Remedy, Severity, error, note
from propdesk.importing.series.describing import described, full_name
from propdesk.importing.series.figures import decimal_mark, is_missing, marks_in
from propdesk.importing.series.found import NO_DATES, Found, SeriesOptions, SeriesReading
from propdesk.importing.series.observations import observed
from propdesk.importing.series.sheets import Harvest, dated_tracks, undated_tracks
from propdesk.importing.series.timelines import is_date_heading
from propdesk.importing.series.tracks import Entry, Track
from propdesk.portfolio.formats import listed
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.periods import Frequency

_UNNAMED_SHEET = re.compile(r"(sheet|blad|tabelle|feuil|data|table) ?\d*|", re.IGNORECASE)


def read_series(source: Source, options: SeriesOptions) -> SeriesReading:
    """A reading with an error has no series."""
    findings, sheets = list(source.findings), _sheets(source, options)
    if not sheets:
        names = listed([f'"{each.name}"' for each in source.sheets if each.name], 20)
        text = f'There is no sheet "{options.sheet}". ' + (f"It has {names}." if names else "")
        return SeriesReading(source.name, (), [error(text.strip(), None, "", Remedy.SHEET)])
    harvests = _harvests(sheets, options)
    tracks = list[tuple[Track, Sheet, Harvest]]()
    for sheet, harvest in harvests:
        place = f'sheet "{sheet.name}"' if len(source.sheets) > 1 else ""
        findings += [
            replace(each, column=", ".join(filter(None, (place, each.column))))
            for each in harvest.findings
        ]
        tracks += [(each, sheet, harvest) for each in _whole_tracks(sheet, harvest)]
    read = [sheet for sheet, _ in harvests]
    if (
        not options.sheet
        and (rest := [f'"{s.name}"' for s in source.sheets if s not in read])
        and read
    ):
        text = f"Left out, as hidden or without series: sheet {listed(rest)}."
        findings.append(note(text, None, "", Remedy.SHEET))
    named = _named([track for track, _, _ in tracks])
    seen = {sheet.name: _mark_seen(harvest) for sheet, harvest in harvests}
    found = []
    for track, (_, sheet, harvest) in zip(named, tracks, strict=True):
        cells = {each.place: each.cell for each in track.entries}
        mark, said = decimal_mark(cells, options.decimal, seen[sheet.name], sheet.delimiter)
        if said and not any(
            each.question is said.question is not None
            and each.severity is said.severity is Severity.ERROR
            for each in findings
        ):
            findings.append(said)
        values = observed(track.entries, mark)
        credit = (*harvest.credit, source.name)
        if values.values and (series := described(track, values, credit, options)):
            found.append(series)
        else:
            findings += [replace(each, column=track.label.name) for each in values.findings]
            findings.append(note("Left out, as it has no values.", None, track.label.name))
    findings += _unknown_names(found, options)
    reading = SeriesReading(source.name, found, list(dict.fromkeys(findings)))
    if not found and not reading.errors:
        return SeriesReading(source.name, (), [_nothing_found(options), *reading.findings])
    return replace(reading, found=()) if reading.errors else reading


def _sheets(source: Source, options: SeriesOptions) -> list[Sheet]:
    if options.sheet:
        return [each for each in source.sheets if same_name(each.name) == same_name(options.sheet)]
    return [each for each in source.sheets if not each.hidden] or list(source.sheets)


def _harvests(sheets: Sequence[Sheet], options: SeriesOptions) -> list[tuple[Sheet, Harvest]]:
    """Numbers go undated only if nothing suggests that they have dates."""
    if (options.heading_row or 1) < 1 or options.heading_row == 0:
        return []
    undated = same_name(options.date_column or "") == NO_DATES
    found = [] if undated else [(each, dated_tracks(each, options)) for each in sheets]
    if not any(harvest.size for _, harvest in found) and (undated or not options.date_column):
        bare = [each for each in sheets if undated or not _mentions_dates(each)]
        found = [(each, undated_tracks(each, options)) for each in bare]
    return [(sheet, harvest) for sheet, harvest in found if harvest.size]


def _mentions_dates(sheet: Sheet) -> bool:
    return any(is_date_heading(as_text(cell)) for row in sheet.rows[:30] for cell in row[:30])


def _nothing_found(options: SeriesOptions) -> Finding:
    text = "No series was found. A series needs a column or row of dates with numbers beside it."
    if options.date_column and same_name(options.date_column) != NO_DATES:
        text = f'No series was found with dates in column "{options.date_column}".'
    text += " Write dates like 1987, 1987-Q1, 1987-01 or 1987-01-02, or say where they are."
    return error(text, None, "", Remedy.SHEET, Remedy.HEADING_ROW, Remedy.DATE_COLUMN)


def _unknown_names(found: Sequence[Found], options: SeriesOptions) -> list[Finding]:
    names = [each.series.name for each in found]
    unknown = {*options.kinds, *options.rates} - {"", *map(same_name, names)}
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
            taken = {each.when for each in alike[-1].entries} if alike else set()
            if alike and taken.isdisjoint(each.when for each in entries):
                if set(track.contexts) <= set(alike[-1].contexts):
                    alike[-1] = replace(alike[-1], entries=[*alike[-1].entries, *entries])
                    continue
            alike.append(Track(track.label, entries, (*track.contexts, *of_sheet)))
    for alike in pieces.values():
        yield from alike


def _renamed(track: Track, name: str) -> Track:
    return replace(track, label=replace(track.label, name=name.strip()))


def _stated_frequency(track: Track) -> str:
    stated = track.entries[0].when[0]
    return stated if stated.months else "by date"


# Ways to tell apart series that share a name, the most telling first.
_QUALIFIERS: Sequence[tuple[Callable[[Track], str], str]] = (
    (lambda track: next(iter(track.contexts), ""), "{qualifier} {name}"),
    (lambda track: next(reversed(track.contexts), ""), "{qualifier} {name}"),
    (_stated_frequency, "{name} ({qualifier})"),
    (lambda track: track.label.unit, "{name} ({qualifier})"),
    (lambda track: track.label.about, "{name} ({qualifier})"),
)


def _named(tracks: Sequence[Track]) -> list[Track]:
    """Each with a name of its own."""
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
