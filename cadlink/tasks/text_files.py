"""Reading a user's file, whatever saved it."""

import codecs
from pathlib import Path

from cadlink.errors import InputError

LARGEST_FILE = 50_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check its name and its folder.") from None
    except ValueError:
        raise InputError(f"{str(path)!r} is not a file's name.") from None
    if len(content) > LARGEST_FILE:
        raise InputError(f"{path} is over {LARGEST_FILE // 10**6} MB. Keep one cycle, and only the columns you need.")
    return content


def decode(content: bytes) -> str:
    """The text, with plain newlines. Digits are the same in every legacy code page, so one of those serves for all."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content[:400].count(0) > len(content[:400]) / 4:
        encoding = "utf-16-be" if content[:400:2].count(0) > content[1:400:2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = content.decode(encoding or "cp1252", errors="replace")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
