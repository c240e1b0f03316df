"""Bytes to text."""

import codecs
import re
import unicodedata

from propdesk.importing.findings import Finding, Remedy, note
from propdesk.portfolio import InputError

CODE_PAGES = {
    "cp1252": "Windows Western European",
    "cp1250": "Windows Central European",
    "cp1251": "Windows Cyrillic",
    "cp1253": "Windows Greek",
    "cp1254": "Windows Turkish",
    "cp1255": "Windows Hebrew",
    "cp1256": "Windows Arabic",
    "cp1257": "Windows Baltic",
    "cp932": "Windows Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Windows Korean",
    "mac_roman": "Macintosh",
    "cp850": "DOS Western European",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_USUAL_SIGNS = set("£€¥°²³§©®™–—‘’“”„«»…·•ºª´½\u00a0")


def decode(data: bytes, name: str, encoding: str | None) -> tuple[str, list[Finding]]:
    """The text, and a note if its code page had to be guessed."""
    known = encoding or _declared(data)
    try:
        return data.decode(known or "utf-8"), []
    except LookupError:
        raise InputError(f'"{encoding}" is not an encoding. Use one such as cp1252.') from None
    except UnicodeError:
        if known:
            raise InputError(
                f"{name} is not valid {known} text. Choose another encoding, or save it again as "
                "CSV UTF-8 or xlsx."
            ) from None
    mended = _mostly_utf8(data)
    if mended:
        return mended
    page = _guess(data)
    text = data.decode(page) if page else ""
    sample = re.search(r"\w*[^\x00-\x7f]+\w*", text)
    if page is None or sample is None:
        raise not_a_table(name)
    message = (
        f"The file does not name its encoding and was read as {CODE_PAGES.get(page, page)}. "
        f'Check that "{sample[0][:40]}" is spelt right.'
    )
    return text, [note(message, None, "", Remedy.ENCODING)]


def _mostly_utf8(data: bytes) -> tuple[str, list[Finding]] | None:
    """UTF-8 into which a few bytes of a Windows code page have strayed."""
    text = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    count = len(stray.findall(text))
    if len(re.findall(r"[^\x00-\x7f]", text)) < 2 * count:
        return None
    row = text.count("\n", 0, next(stray.finditer(text)).start()) + 1
    mended = stray.sub(lambda found: bytes([ord(found[0]) & 255]).decode("cp1252", "replace"), text)
    message = (
        "The file is UTF-8 but for some characters, the first of them here, which were read as "
        f"{CODE_PAGES['cp1252']}. Check the spelling."
    )
    return mended, [note(message, row, "", Remedy.ENCODING)]


def not_a_table(name: str) -> InputError:
    return InputError(f"{name} is not a table. Save it as CSV, TSV, xlsx, xls or ods.")


def _declared(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 10 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _oddities(data: bytes, page: str) -> float:
    """How unlike names in a Latin alphabet the text is."""
    try:
        text = data.decode(page)
    except UnicodeError:
        return float("inf")
    count = len(re.findall(r"[^\x00-\x7f\W]{4}", text))
    for found in re.finditer(r"[^\x00-\x7f]", text[:200_000]):
        sign, at = found[0], found.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if unicodedata.category(sign) in ("Ll", "Lu"):
            count += sign in "ðþýÐÞÝŸƒ" or (sign.isupper() and before.islower())
        else:
            in_word = after.isalpha() and (before.isalpha() or sign in "£¥³")
            count += sign not in _USUAL_SIGNS or (in_word and sign not in "’´–—\u00a0")
    return count


def _guess(data: bytes) -> str | None:
    # A rent roll has too few accents for statistics, so a common page wins unless it looks odd.
    if not _oddities(data, "cp1252"):
        return "cp1252"
    for page in ("cp1250", "cp1254", "mac_roman", "cp850"):
        if not _oddities(data, page):
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=list(CODE_PAGES)).best()
    if best:
        return best.encoding
    return "cp1252" if _oddities(data, "cp1252") < float("inf") else None
