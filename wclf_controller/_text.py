"""Read a text file the way people save one."""

import os
from io import BytesIO, TextIOWrapper
from json import detect_encoding
from pathlib import Path
from unicodedata import normalize

from ._errors import WclfError

UNREADABLE = "\N{REPLACEMENT CHARACTER}"
_LEGACY = {0xDC00 + byte: UNREADABLE for byte in range(0x80, 0x100)} | {0xDCA0: " ", 0xDCB0: "°"}
"""All of Windows's single-byte code pages agree on ASCII, the no-break space and the degree."""


def decode(data: bytes, errors: str) -> str:
    """Return UTF-8 or UTF-16 as text whose lines end in LF. `errors` is as for `open`."""
    return TextIOWrapper(BytesIO(data), detect_encoding(data), errors).read().translate(_LEGACY)


def read_text(path: Path, max_bytes: int, any_code_page: bool = False) -> str:
    """With `any_code_page` legacy text is read too, each letter in doubt as `UNREADABLE`."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
        if len(data) > max_bytes:
            raise WclfError(f"{path} is larger than the limit of {max_bytes:,} bytes")
        text = decode(data, "surrogateescape" if any_code_page else "strict")
    except OSError as error:
        raise WclfError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise WclfError(f"{path}:{line}: this line is not UTF-8: save the file as UTF-8") from None
    if "\0" in text:
        raise WclfError(f"{path} is not text: save the file as UTF-8")
    return text


def named_file(name: str, *folders: Path) -> Path:
    """Return the file that a text names, in the first folder that has it, or else in the first.

    Windows writes backslashes, and macOS spells an accent as a letter of its own.
    """
    name = os.path.expanduser(name.replace("\\", "/"))
    spellings = name, normalize("NFC", name), normalize("NFD", name)
    places = [folder / spelling for folder in folders for spelling in spellings]
    return next(filter(os.path.exists, places), places[0])
