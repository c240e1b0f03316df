"""The words that senders use, as data. A new sender needs words here, and no code.

Patterns see text as `text.words.plain_words` gives it: small letters without accents, and single
spaces for all punctuation.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Names:
    """The headings of one field, from the surest to the least sure.

    `close` and `loose` are whole headings. In `close`, a bar parts better names from worse, and
    two columns between the same bars are rivals that the user must choose from. `loose` names often
    mean something else. `like` are patterns, the best first; `hint` is one that is only enough to
    ask on. A heading that holds `unlike` is not this field, whatever else it holds.
    """

    close: str = ""
    like: tuple[str, ...] = ()
    loose: str = ""
    hint: str = ""
    unlike: str = ""
