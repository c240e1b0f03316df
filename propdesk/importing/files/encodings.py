"""Bytes to text."""

import codecs
import io
import re
import unicodedata
from itertools import islice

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
_CHARSET = re.compile(
    rb"""<(?:meta|\?xml)\s[^<>]*?(?:charset|encoding)\s*=\s*["']?([\w-]+)""", re.IGNORECASE
)
_USUAL_SIGNS = set("£€¥°²³§©®™–—‘’“”„«»…·•ºª´½\u00a0")


def decode(
    data: bytes, name: str, encoding: str | None, claimed: str | None = None
) -> tuple[str, list[Finding]]:
    """The text, and a note if its code page had to be guessed.

    The user's `encoding` holds whatever the bytes are. One `claimed` for them is only a hint.
    """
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
    if named := _as_claimed(data, claimed):
        return named, []
    mended = _mostly_utf8(data)
    if mended:
        return mended
    telling = _beyond_ascii(data)
    page = _guess(data, telling)
    sample = re.search(r"\w{,30}[^\x00-\x7f]+\w*", telling.decode(page, "ignore") if page else "")
    if page is None or sample is None:
        raise not_a_table(name)
    message = (
        f"The file does not name its encoding and was read as {CODE_PAGES.get(page, page)}. "
        f'Check that "{sample[0][:40]}" is spelt right.'
    )
    return data.decode(page), [note(message, None, "", Remedy.ENCODING)]


def _as_claimed(data: bytes, claimed: str | None) -> str | None:
    """HTML and XML name their encoding. Many name one and write UTF-8, so that was tried first."""
    found = _CHARSET.search(data[:10_000])
    try:
        page = codecs.lookup(found[1].decode() if found else claimed or "").name
        # As in a browser, Latin-1 stands for the Windows page that extends it.
        page = "cp1252" if page in ("iso8859-1", "ascii") else page
        return data.decode(page) if "<meta".encode(page) == b"<meta" else None
    except (LookupError, ValueError):
        return None


def _beyond_ascii(data: bytes) -> bytes:
    """The first lines that tell one code page from another, however far down they are."""
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    text = b"".join(islice(lines, 1000))
    # With CR for line ends, the file is one line.
    first = re.search(rb"[\x80-\xff]", text)
    start = max(first.start() - 1000, 0) if first else 0
    end = text.find(b"\r", start + 200_000)
    return text[start : None if end < 0 else end][:400_000]


def _mostly_utf8(data: bytes) -> tuple[str, list[Finding]] | None:
    """UTF-8 into which a few bytes of a Windows code page have strayed."""
    sound = data.decode("utf-8", "ignore")
    if len(sound) - len(sound.encode("ascii", "ignore")) < len(data) - len(sound.encode()):
        return None
    text, stray = data.decode("utf-8", "surrogateescape"), re.compile("[\udc80-\udcff]")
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


def _fits(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeError:
        return False
    return True


def _oddities(text: str) -> int:
    """How unlike names in a Latin alphabet the text is."""
    count = len(re.findall(r"[^\x00-\x7f\W]{4}", text))
    for found in re.finditer(r"[^\x00-\x7f]", text):
        sign, at = found[0], found.start()
        before, after = text[at - 1 : at], text[at + 1 : at + 2]
        if unicodedata.category(sign) in ("Ll", "Lu"):
            count += sign in "ðþýÐÞÝŸƒ" or (sign.isupper() and before.islower())
        else:
            in_word = after.isalpha() and (before.isalpha() or sign in "£¥³")
            count += sign not in _USUAL_SIGNS or (in_word and sign not in "’´–—\u00a0")
    return count


def _guess(data: bytes, telling: bytes) -> str | None:
    # A rent roll has too few accents for statistics, so a common page wins unless it looks odd.
    for page in ("cp1252", "cp1250", "cp1254", "mac_roman", "cp850"):
        if _fits(data, page) and not _oddities(telling.decode(page)):
            return page
    from charset_normalizer import from_bytes

    likely = from_bytes(data if len(data) < 200_000 else telling, cp_isolation=list(CODE_PAGES))
    pages = (*(each.encoding for each in likely), "cp1252")
    return next((page for page in pages if _fits(data, page)), None)
