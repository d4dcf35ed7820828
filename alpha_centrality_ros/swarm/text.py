"""A file's text, however it was encoded."""

from __future__ import annotations

import codecs
import logging
import re
import unicodedata
from pathlib import Path

from ..protocol.errors import InputError
from . import limits

_log = logging.getLogger(__name__)
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook; save the sheet as CSV",
    b"\x1f\x8b": "compressed; unpack it with gunzip",
    b"MATLAB 5.0": "a MAT-file; save the matrix with writematrix",
    b"\x93NUMPY": "a NumPy array; save it with numpy.savetxt",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)""")
_PADDING = "\u200b\u200e\u200f\ufeff"
_FLAGS = dict.fromkeys(("true", "yes", "on", "1"), True)
_FLAGS |= dict.fromkeys(("false", "no", "off", "0"), False)
_NUMBER = re.compile(r"[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|\.?inf(?:inity)?|\.?nan)")


def read_text(path: Path, limit: int = limits.SWARM_FILE_BYTES, encoding: str | None = None) -> str:
    """Read at most `limit` bytes of text, with every line ending in a plain newline."""
    data = _read_bytes(path, limit)
    for start, what in _BINARY.items():
        if data.startswith(start):
            raise InputError(f"{path}: this file is {what}")
    try:
        text = _decode(data, encoding, path)
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{path}: cannot decode the file ({error}); give its --encoding") from None
    del data
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS ends a file with Ctrl-Z
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def clean(name: str) -> str:
    """A name without padding, visible or not, and with one spelling for each accent."""
    if name.isascii() and name.isprintable():
        return name.strip()
    name = re.sub(r"\s*[\t\n]\s*", " ", name) if len(name) < 1000 else name
    name = name.strip().strip(_PADDING).strip().replace("\N{NO-BREAK SPACE}", " ")
    return unicodedata.normalize("NFC", name)


def parse_number(text: str) -> float | None:
    """The number that `text` spells in decimal, if it does."""
    text = text.strip().lower().replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(text):
        return None
    return float(text.replace(".i", "i").replace(".n", "n"))


def parse_flag(text: str) -> bool | None:
    """The truth value that `text` spells, if it does."""
    return _FLAGS.get(text.strip().lower())


def _read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            size = path.expanduser().stat().st_size
            # A pipe or a device has no size, and may have no end.
            data = b"" if size > limit else file.read(size or min(limit, 64 * limits.MEGABYTE))
            if size > limit or file.read(1):
                most = (limit if size else len(data)) // limits.MEGABYTE
                raise InputError(f"{path}: the file is larger than the limit of {most} MB")
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    return data


def _decode(data: bytes, encoding: str | None, path: Path) -> str:
    for mark, marked in _MARKS:
        if data.startswith(mark):
            return data.decode(marked)
    if encoding:
        return data.decode(encoding)
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, wide in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return data.decode(wide)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        declared = _DECLARED.match(data)
        if declared and not declared[1].lower().startswith(b"utf"):
            return data.decode(declared[1].decode())
        # Numbers are the same in every code page, so a wrong guess can only misspell a name.
        line = data.count(b"\n", 0, error.start) + 1
        _log.warning(
            "%s:%d: not UTF-8, so read as Windows-1252; if names look wrong, give --encoding",
            path, line,
        )  # fmt: skip
        return data.decode("utf-8", "surrogateescape").translate(_WINDOWS)


_WINDOWS = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(0x80, 0x100)}
