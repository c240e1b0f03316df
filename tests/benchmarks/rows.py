"""What a benchmark reports, and the table that shows it."""

from dataclasses import dataclass


class PeerAbsentError(Exception):
    """An optional peer is not installed. The message says how to get it."""


@dataclass(frozen=True)
class Row:
    """Our cost beside a peer's or a baseline's, in seconds or, with `unit="MB"`, megabytes.

    The target is one of: `faster`, the least peer ÷ ours; `within`, the most ours ÷ peer; and
    `under`, the most for ours alone. A row with none is there for information.
    """

    work: str
    ours: float
    peer_name: str = ""
    peer: float | None = None
    faster: float | None = None
    within: float | None = None
    under: float | None = None
    unit: str = "s"

    @property
    def met(self):
        if self.faster:
            return self.peer >= self.faster * self.ours
        if self.within:
            return self.ours <= self.within * self.peer
        return self.ours < self.under if self.under else None

    def cells(self):
        verdict = {True: "met", False: "missed", None: ""}[self.met]
        peer = "" if self.peer is None else f"{self._amount(self.peer)}, {self.peer_name}"
        return self.work, self._amount(self.ours), peer, self._ratio(), self._target(), verdict

    def _amount(self, amount):
        if self.unit != "s":
            return f"{_figure(amount)} {self.unit}"
        if amount >= 1:
            return f"{_figure(amount)} s"
        return f"{_figure(amount * 1e3)} ms" if amount >= 1e-3 else f"{_figure(amount * 1e6)} µs"

    def _ratio(self):
        if self.peer is None:
            return ""
        if self.faster or (not self.within and self.peer > self.ours):
            return f"{_figure(self.peer / self.ours)}× faster"
        return f"{_figure(self.ours / self.peer)}×"

    def _target(self):
        if self.faster:
            return f"{self.faster:g}× faster"
        if self.within:
            return f"at most {self.within:g}×"
        return f"under {self._amount(self.under)}" if self.under else ""


def _figure(number):
    return f"{number:,.0f}" if number >= 99.95 else f"{number:.3g}"


def table(rows):
    """In Markdown, with its columns lined up."""
    lines = [("Work", "Ours", "Peer or baseline", "Ratio", "Target", "Result")]
    lines += [row.cells() for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
