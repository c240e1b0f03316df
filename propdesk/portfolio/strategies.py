"""Strategies, and the plans that they share."""

from propdesk.portfolio.fields import Kind, Record, field
from propdesk.portfolio.limits import Name


class Strategy(Record):
    id: Name
    name: Name = field("Strategy", Kind.TEXT, "Its name.")


class Planning(Record):
    pass
