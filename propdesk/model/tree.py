"""The portfolio as a searchable tree: sectors, properties, and their leases and loans."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QModelIndex, QObject
from PySide6.QtGui import QIcon, QStandardItem, QStandardItemModel

from propdesk.model.entries import tooltip
from propdesk.model.result_table import ROOT, Index
from propdesk.portfolio import Loan, Portfolio, Property
from propdesk.portfolio.checks import lease_label
from propdesk.portfolio.edits import PORTFOLIO, Target


@dataclass(frozen=True, slots=True)
class Entry:
    """`key` is a record's address, a sector's name, or None above the portfolio's own loans."""

    key: Target | str | None
    text: str
    icon: str
    children: "Sequence[Entry]" = ()
    source: Property | None = None


class _Item(QStandardItem):
    def __init__(self) -> None:
        super().__init__()
        self.setEditable(False)
        self.entry = Entry(None, "", "")
        self.fetched = False


class PortfolioTreeModel(QStandardItemModel):
    """Rows are updated in place, so selection survives an edit. Leases are listed when opened."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._icons: Mapping[str, QIcon] = {}
        self._loans: dict[str, list[Loan]] = {}
        self._search, self._shown_loans = "", tuple[Loan, ...]()
        # An unchanged property keeps its entry, by which its row is known to need no update.
        self._entries: dict[str, Entry] = {}

    def use_icons(self, icons: Mapping[str, QIcon]) -> None:
        self._icons = icons
        for item in self._items():
            item.setIcon(icons[item.entry.icon])

    def _items(self) -> Iterator[_Item]:
        parents = [self.invisibleRootItem()]
        for parent in parents:
            children = [_as_item(parent.child(row)) for row in range(parent.rowCount())]
            yield from children
            parents += children

    def show_portfolio(self, portfolio: Portfolio, search: str, unvalued: Collection[str]) -> None:
        search = search.strip().casefold()
        if (search, portfolio.loans) != (self._search, self._shown_loans):
            self._search, self._shown_loans, self._entries = search, portfolio.loans, {}
            self._loans = defaultdict(list)
            for loan in portfolio.loans:
                for owner in loan.secured_on or ("",):
                    self._loans[owner].append(loan)
        sectors = defaultdict(list)
        for each in portfolio.properties:
            if not search or self._named(each) or self._children(each):
                sectors[each.sector_name].append(self._entry(each, each.id in unvalued))
        groups = [
            Entry(name, f"{name} ({len(entries)})", "sector", entries)
            for name, entries in sorted(sectors.items(), key=lambda item: item[0].casefold())
        ]
        if own := [e for e in self._loan_entries("") if self._search in e.text.casefold()]:
            groups.append(Entry(None, "Portfolio's own loans", "sector", own))
        self._sync(
            self.invisibleRootItem(), [Entry(PORTFOLIO, portfolio.name, "portfolio"), *groups]
        )

    def _entry(self, subject: Property, unvalued: bool) -> Entry:
        icon, kept = "warning" if unvalued else "property", self._entries.get(subject.id)
        if kept is None or kept.source is not subject or kept.icon != icon:
            kept = Entry(Target("property", subject.id), subject.name, icon, source=subject)
            self._entries[subject.id] = kept
        return kept

    def _named(self, subject: Property) -> bool:
        return self._search in f"{subject.name}\n{subject.sector_name}".casefold()

    def _loan_entries(self, owner: str) -> list[Entry]:
        return [Entry(Target("loan", n.id), n.name, "loan") for n in self._loans.get(owner, ())]

    def _children(self, subject: Property) -> list[Entry]:
        entries = [
            Entry(Target("lease", subject.id, at), lease_label(lease, at), "lease")
            for at, lease in enumerate(subject.leases)
        ] + self._loan_entries(subject.id)
        return [e for e in entries if self._named(subject) or self._search in e.text.casefold()]

    def _sync(
        self, parent: QStandardItem, entries: Sequence[Entry], old: Sequence[Entry] = ()
    ) -> None:
        """`old` are the entries that the rows now have, where that is known."""
        if not parent.rowCount():
            # Filled before they are added, and added at once, so that the view works only once.
            items = [_Item() for _ in entries]
            for item, entry in zip(items, entries, strict=True):
                self._show(item, entry)
            if items:
                parent.appendRows(items)
            return
        changed = [
            row for row, (new, was) in enumerate(zip(entries, old, strict=False)) if new is not was
        ]
        if len(entries) == len(old) and all(entries[row].key == old[row].key for row in changed):
            for row in changed:
                self._show(_as_item(parent.child(row)), entries[row])
            return
        wanted = {entry.key for entry in entries}
        for row in reversed(range(parent.rowCount())):
            if _as_item(parent.child(row)).entry.key not in wanted:
                parent.removeRow(row)
        for row, entry in enumerate(entries):
            if row >= parent.rowCount() or _as_item(parent.child(row)).entry.key != entry.key:
                # Only the overload that takes a list hands the item over to Qt.
                parent.insertRow(row, [_Item()])
            self._show(_as_item(parent.child(row)), entry)
        if parent.rowCount() > len(entries):
            parent.removeRows(len(entries), parent.rowCount() - len(entries))

    def _show(self, item: _Item, entry: Entry) -> None:
        shown, item.entry = item.entry, entry
        if (shown.text, shown.icon) != (entry.text, entry.icon):
            item.setText(entry.text)
            remark = " cannot be valued yet." if entry.icon == "warning" else ""
            item.setToolTip(tooltip(entry.text + remark))
            item.setIcon(self._icons.get(entry.icon, QIcon()))
        if entry.source is None:
            self._sync(item, entry.children, shown.children)
        elif item.fetched:
            self._sync(item, self._children(entry.source))

    def entry(self, index: Index) -> Entry | None:
        item = self.itemFromIndex(index)
        return item.entry if isinstance(item, _Item) else None

    def hasChildren(self, parent: Index = ROOT) -> bool:
        entry = self.entry(parent)
        if entry and entry.source:
            return bool(entry.source.leases or self._loans.get(entry.source.id))
        return super().hasChildren(parent)

    def list_children(self, index: Index) -> None:
        item = self.itemFromIndex(index)
        if isinstance(item, _Item) and item.entry.source and not item.fetched:
            item.fetched = True
            self._sync(item, self._children(item.entry.source))

    def locate(self, target: Target) -> QModelIndex:
        owner = target.id if target.kind == "lease" else None
        if target.kind == "loan":
            owner = next(
                (o for o, own in self._loans.items() if any(n.id == target.id for n in own)), ""
            )
        if owner:
            self.list_children(self.locate(Target("property", owner)))
        found = (item.index() for item in self._items() if item.entry.key == target)
        return next(found, QModelIndex())


def _as_item(item: QStandardItem) -> _Item:
    assert isinstance(item, _Item)
    return item
