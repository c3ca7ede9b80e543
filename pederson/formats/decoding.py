"""A file's bytes as text, however it was saved."""

import codecs
import re
import warnings

from pederson.data.rationals import quoted
from pederson.errors import InputError
from pederson.formats import files

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTAINERS = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
}
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\N{LINE SEPARATOR}", "\N{PARAGRAPH SEPARATOR}")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


def read_text(source: files.File, encoding: str | None) -> str:
    """The text of a file, with plain line ends and no invisible marks."""
    name, content = files.label(source), files.read_content(source)
    text = content if isinstance(content, str) else _decoded(content, encoding, name)
    for line_end in _LINE_ENDS:
        if line_end[0] in text:  # One character is found much sooner than several.
            text = text.replace(line_end, "\n")
    if not text.isascii():
        text = _INVISIBLE.sub("", text)
    # DOS programs close a file with Ctrl-Z.
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}:{line}: a zero byte: this is not text, or it needs --encoding")
    return text


def _decoded(data: bytes, encoding: str | None, name: str) -> str:
    for magic, container in _CONTAINERS.items():
        if data.startswith(magic):
            raise InputError(f"{name}:1: this is {container}")
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        fault = f"{name}:{line}: the text is not {encoding or 'UTF-8'}"
    except (LookupError, ValueError):
        raise InputError(f"{name}: {quoted(str(encoding))} is not a text encoding") from None
    if encoding is None:
        try:
            text = data.decode("cp1252")
        except UnicodeDecodeError:
            pass
        else:
            warnings.warn(f"{fault}, so it is read as Windows-1252; --encoding names another", stacklevel=4)
            return text
    raise InputError(f"{fault}; name its encoding with --encoding")


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every second byte of digits and Latin letters is zero."""
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) // 4 or min(even, odd) > len(start) // 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
