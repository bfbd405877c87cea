"""Read a text file the way people save one."""

import codecs
from pathlib import Path

from ._errors import WclfError

UNREADABLE = "\N{REPLACEMENT CHARACTER}"
_ANY_CODE_PAGE = {byte: UNREADABLE for byte in range(0x80, 0x100) if byte not in b"\xa0\xb0"}
"""All of Windows's single-byte code pages agree on ASCII, the no-break space and the degree."""


def read_text(path: Path, max_bytes: int, any_code_page: bool = False) -> str:
    """Decode UTF-8, or UTF-16 with its byte-order mark, and make every line end in LF.

    With `any_code_page` other text is read too, and each letter in doubt becomes `UNREADABLE`.
    """
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise WclfError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise WclfError(f"{path} is larger than the limit of {max_bytes:,} bytes")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        if wide or not any_code_page:
            line = data.count(b"\n", 0, error.start) + 1
            problem = f"{path}:{line}: this line is not UTF-8: save the file as UTF-8"
            raise WclfError(problem) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("latin-1").translate(_ANY_CODE_PAGE)
    if "\0" in text:
        raise WclfError(f"{path} is not UTF-8 or marked UTF-16 text: save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")
