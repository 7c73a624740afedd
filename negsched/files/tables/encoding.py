"""From bytes to text.

A file in a legacy code page does not say which. Statistical detectors need paragraphs, and an order book
may hold one accent, so each code page is asked instead whether its reading looks like its own script.
"""

import codecs
import re
from collections.abc import Callable

from negsched.errors import InputError, Question, option
from negsched.files.tables.table import quoted, setting

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
    "\ufeff".encode("gb18030"): "gb18030",
}
_SAMPLE_LINES = 200
_LONGEST_SAMPLE = 100_000
_FOREIGN = re.compile(r"[^\x00-\x7f]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(name: str, data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """Return the text, and a note if its encoding had to be inferred."""
    encoding = encoding or _marked(data)
    if encoding:
        return _decode_as(name, data, encoding), []
    opening = data[:4096].decode("latin-1")
    if len(_CONTROL.findall(opening)) * 25 > len(opening) + 100:
        raise InputError(f"{name}: this is not a CSV, TSV or JSON file, nor a workbook")
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        encoding = _code_page(name, data)
    label = _CODE_PAGES[encoding][0]
    return _decode_as(name, data, encoding), [
        f"Text read as {label}; if names look wrong, set {option('encoding')}."
    ]


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that accompanies each digit and separator.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(len(data[:4096]) / 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(name: str, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{name}: line {line} is not valid {encoding} text; retype it, or name the file's "
            f"encoding with {option('encoding')}",
            Question("encoding", ("utf-8", *_CODE_PAGES)),
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{option('encoding')}: {encoding!r} is unknown; try utf-8, cp1252 or gb18030"
        ) from None


def _code_page(name: str, data: bytes) -> str:
    lines = [line for line in data.splitlines() if not line.isascii()][:_SAMPLE_LINES]
    sample = b"\n".join(lines)[:_LONGEST_SAMPLE]
    as_utf8 = _FOREIGN.findall(sample.decode(errors="replace"))
    readings = {}
    for encoding in _CODE_PAGES:
        try:
            readings[encoding] = codecs.getincrementaldecoder(encoding)().decode(sample)
        except UnicodeDecodeError:
            continue
    likely = [encoding for encoding, text in readings.items() if _CODE_PAGES[encoding][1](text)]
    if as_utf8.count("\ufffd") * (4 if "gb18030" in likely else 2) <= len(as_utf8):
        _decode_as(name, data, "utf-8")  # UTF-8 with a stray byte: this names its line.
    if likely and "cp949" not in likely:
        return likely[0]
    offered = tuple(likely or readings)
    choices = "".join(
        f"\n  {setting('encoding', encoding)} reads {quoted(_first_foreign(readings[encoding]))}"
        for encoding in offered
    )
    raise InputError(
        f"{name}: the text is not UTF-8 and its encoding is unclear; save it as UTF-8, or name the "
        f"encoding with {option('encoding')}{choices}",
        Question("encoding", offered, labels=tuple(_first_foreign(readings[each]) for each in offered)),
    )


def _first_foreign(text: str) -> str:
    return next((cell for cell in re.split(r"[,;\t\n]", text) if not cell.isascii()), "")


def _share(flags: list[bool]) -> float:
    return sum(flags) / max(len(flags), 1)


def _western(text: str) -> bool:
    """Accents come singly, or two or three together inside a word."""

    def natural(match: re.Match[str]) -> bool:
        run = match[0]
        before, after = text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1]
        in_word = after.isalpha() or (before.isalpha() and run.islower())
        return len(run) == 1 or (len(run) <= 3 and run.isalpha() and in_word)

    runs = re.finditer(r"[^\x00-\x7f\xa0«»€–—‘’“”„…•™]+|[\xa0«»€–—‘’“”„…•™]", text)
    return _share([natural(run) for run in runs]) >= 0.9 and not re.search("[ƒ‚].[ƒ‚]", text)


def _cyrillic(text: str) -> bool:
    words = re.findall(r"[^\x00-\x7f\xa0«»№–—]+", text)
    natural = [bool(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+", word)) for word in words]
    return _share(natural) >= 0.9 and bool(re.search("[а-я]{3}", text))


def _japanese(text: str) -> bool:
    return bool(re.search("[ぁ-ヶ]", text)) and not re.search("[\ue000-\uf8ff]", text)


def _chinese(text: str) -> bool:
    """Most characters are in the basic simplified set, or among the frequent traditional ones."""
    everyday = [
        bool(letter.encode("gb2312", "ignore")) or b"\xa4" <= letter.encode("big5", "ignore") < b"\xc7"
        for letter in _FOREIGN.findall(text)
    ]
    return _share(everyday) >= 0.6 and not re.search("[\ue000-\uf8ff]", text)


def _korean(text: str) -> bool:
    """Any Korean also reads as Chinese, so it takes many syllables, or spaced words, to raise the doubt."""
    letters = set(_FOREIGN.findall(text))
    hangul = all("가" <= letter <= "힣" and len(letter.encode("euc-kr")) == 2 for letter in letters)
    return hangul and (len(letters) >= 10 or bool(re.search("[가-힣] [가-힣]", text)))


_CODE_PAGES: dict[str, tuple[str, Callable[[str], bool]]] = {
    "cp1252": ("Windows-1252", _western),
    "cp1251": ("Windows-1251", _cyrillic),
    "cp932": ("Shift JIS", _japanese),
    "gb18030": ("GB18030", _chinese),
    "cp949": ("Korean", _korean),
    "cp1250": ("Windows-1250", lambda text: False),
    "big5": ("Big5", lambda text: False),
}
"""The first that looks right is taken. The last three are only ever offered."""
