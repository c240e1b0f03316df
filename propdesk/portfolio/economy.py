"""What the scenarios rest on, beside the saved series."""

from propdesk.portfolio.fields import Kind, Record, field
from propdesk.portfolio.limits import Name


class DerivedSeries(Record):
    id: Name
    name: Name = field("Series", Kind.TEXT, "Its name in the scenarios.")


class Economy(Record):
    pass
