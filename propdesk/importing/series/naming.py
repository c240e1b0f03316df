"""Giving each track a name of its own."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from propdesk.importing.series.candidates import full_name
from propdesk.importing.series.tracks import Track
from propdesk.portfolio.limits import same_name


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
