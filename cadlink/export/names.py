"""Makes names that a user chose safe as file names and as text in files."""

import re
import unicodedata
from collections.abc import Iterable

_LONGEST_STEM = 50  # characters; four bytes each still fit a file name
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def printable(text: str) -> str:
    """The text on one line, with nothing that XML, STEP or a terminal would take for a command."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A file name for each name: in its folder, and different from the others where case is ignored as well."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for name in names:
        plain = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", name)).lstrip("._-")[:_LONGEST_STEM] or "part"
        if _DEVICES.match(plain):
            plain = f"part-{plain}"
        stem, count = plain, 1
        while stem.casefold() in taken:
            count += 1
            stem = f"{plain}-{count}"
        taken.add(stem.casefold())
        stems[name] = stem
    return stems
