"""Handing a duration to the shares on the Immunisation tab."""

import math
from collections.abc import Mapping

from propdesk.portfolio import AssetType, InputError
from propdesk.studies.results import Action
from propdesk.studies.study import Context


def offer(context: Context, durations: Mapping[str, float]) -> tuple[list[Action], list[str]]:
    """An action for each of these named durations that the shares can take, and notes."""
    portfolio, actions, notes = context.portfolio, [], []
    if not any(each.type is AssetType.SHARES for each in portfolio.other_assets):
        note = "To use a duration on the Immunisation tab, add shares to the other assets there."
        return [], [note] if portfolio.properties or portfolio.other_assets else []
    for name, duration in durations.items():
        if math.isnan(duration):
            continue
        shown = context.formats.number(duration)
        try:
            assets = tuple(
                each.replace(duration=round(duration, 2)) if each.type is AssetType.SHARES else each
                for each in portfolio.other_assets
            )
        except InputError as error:
            notes.append(f"The shares cannot take {shown} ({name}). {error}")
        else:
            label = f"Give my shares {shown} ({name})"
            actions.append(Action(label, portfolio.replace(other_assets=assets)))
    return actions, notes
