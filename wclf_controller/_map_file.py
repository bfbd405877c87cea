"""Read a map as Nav2's map_server does: a YAML file, and the image that it names."""

import os
import warnings
from difflib import get_close_matches
from math import ceil, isfinite, nan
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from PIL import Image, UnidentifiedImageError

from ._errors import WclfError
from ._maps import FREE, MAX_CELLS, OCCUPIED, UNKNOWN, OccupancyMap, check_size
from ._text import UNREADABLE, named_file, read_text

MAX_BYTES = 16 * 1024
_NEEDED = ("image", "resolution", "origin", "occupied_thresh", "free_thresh")
_MODES = ("trinary", "scale", "raw")
_FORMATS = ("PPM", "PNG", "BMP", "JPEG")  # Pillow's PPM includes PGM
_UNKNOWN_GREY = 205
_NEGATE = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}


def read_map(path: Path) -> OccupancyMap:
    """Return the map that a map_server YAML file describes, or raise with the cause."""
    if path.suffix.lower() in (".pgm", ".png"):
        raise WclfError(f"{path} is a map's image: give the YAML file that names it")
    text = read_text(path, MAX_BYTES, any_code_page=True)
    try:
        return _build(_fields(text), path.parent)
    except WclfError as error:
        raise WclfError(f"{path}: {error}") from None


def image_of(path: Path) -> Path:
    """Return the image that a map's YAML file names."""
    return _image(_fields(read_text(path, MAX_BYTES, any_code_page=True)), path.parent)


def _image(fields: dict[str, Any], folder: Path) -> Path:
    if UNREADABLE in fields["image"]:
        raise WclfError("its image's name is in an unknown code page: save the file as UTF-8")
    return named_file(fields["image"], folder)


def _fields(text: str) -> dict[str, Any]:
    """Return the file's values as text, because PyYAML would not take `5e-2` for a number."""
    text = text.replace("\t", " ").replace("\xa0", " ")
    try:
        fields = yaml.load(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise WclfError(f"line {line} is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise WclfError("this is not valid YAML") from None
    if not isinstance(fields, dict):
        raise WclfError(f"this is no map file, which has the keys {', '.join(_NEEDED)}")
    mapping: Any = yaml.compose(text, yaml.BaseLoader)
    keys = [key.value for key, _ in mapping.value]
    for key in (*_NEEDED, "mode", "negate"):
        if keys.count(key) > 1:
            raise WclfError(f"{key} is given twice: keep one")
    for key in fields.keys() - {*_NEEDED, "mode", "negate"}:
        absent = {*_NEEDED, "mode", "negate"} - fields.keys()
        if meant := get_close_matches(key.lower(), absent, n=1, cutoff=0.75):
            raise WclfError(f"unknown key '{key}'; did you mean '{meant[0]}'?")
    for key in _NEEDED:
        if not fields.get(key):
            raise WclfError(f"{key} is missing")
    for key in ("image", "mode", "negate"):
        if not isinstance(fields.get(key, ""), str):
            raise WclfError(f"{key} must be one value")
    return fields


def _number(key: str, text: Any) -> float:
    if not isinstance(text, str):
        raise WclfError(f"{key} must be a number, not a list")
    try:
        number = float(text.replace("−", "-"))
    except ValueError:
        number = nan
    if not isfinite(number):
        fix = ": write it with a decimal point" if "," in text else ""
        raise WclfError(f"{key} must be a number, not {text!r:.40}{fix}")
    return number


def _build(fields: dict[str, Any], folder: Path) -> OccupancyMap:
    resolution, free, occupied = (
        _number(key, fields[key]) for key in ("resolution", "free_thresh", "occupied_thresh")
    )
    if not 0.0 <= free <= occupied <= 1.0:
        raise WclfError(
            f"free_thresh ({free:g}) and occupied_thresh ({occupied:g}) must lie "
            "from 0 to 1, in that order"
        )
    if not isinstance(fields["origin"], list) or len(fields["origin"]) != 3:
        raise WclfError("origin must be a list of 3 numbers: [x, y, yaw]")
    if fields["origin"][2] in ("nan", "-nan"):
        raise WclfError("the yaw in origin is nan, which an old map saver wrote for 0: write 0")
    x, y, yaw = (_number("origin", text) for text in fields["origin"])
    mode, negate = fields.get("mode", "trinary").lower(), fields.get("negate", "0").lower()
    if mode not in _MODES:
        raise WclfError(f"mode is {mode!r:.40}, but must be one of: {', '.join(_MODES)}")
    if negate not in _NEGATE:
        raise WclfError(f"negate is {negate!r:.40}, but must be 0 or 1")

    grey, opaque = _pixels(_image(fields, folder))
    cells = _values_of_greys(mode, _NEGATE[negate], free, occupied)[grey]
    if mode != "raw":
        cells[~opaque] = UNKNOWN
    occupied_from = max(1, ceil(round(100.0 * occupied, 6))) if mode == "raw" else OCCUPIED
    return OccupancyMap(cells[::-1], resolution, (x, y, yaw), occupied_from)


def _values_of_greys(mode: str, negate: bool, free: float, occupied: float) -> np.ndarray:
    """Return the cell value of each grey level `g`, 0 to 255.

    With `p = 1 − g/255`, or `g/255` if negated, a cell is free for `p ≤ free` and occupied for
    `p ≥ occupied`. Between the two it is unknown (trinary) or rises in proportion (scale).
    In raw mode `g` is the value itself. Trinary maps are saved with 205 for unknown, which the
    usual `free` of 0.25 would make free.
    """
    grey = np.arange(256)
    if mode == "raw":
        return np.where(grey <= OCCUPIED, grey, UNKNOWN).astype(np.int8)
    p = (grey if negate else 255 - grey) / 255.0
    scaled = np.floor(OCCUPIED * (p - free) / max(occupied - free, 1e-9) + 0.5)
    between = scaled if mode == "scale" else UNKNOWN
    is_free = (p <= free) & ~((grey == _UNKNOWN_GREY) & (mode == "trinary"))
    return np.select([is_free, p >= occupied], [FREE, OCCUPIED], between).astype(np.int8)


def _pixels(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Return each pixel's grey level and whether it is opaque, top row first."""
    if not os.path.isfile(path):
        raise WclfError(f"its image {path} does not exist")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(path, formats=_FORMATS) as image:
                check_size(*image.size)  # only the header has been read so far
                if image.mode.startswith("I"):  # 16 bits, which Pillow would clip to 255
                    grey = (np.asarray(image) >> 8).astype(np.uint8)
                    return grey, np.ones(grey.shape, bool)
                rgba = image.convert("RGBA")
        return np.asarray(rgba.convert("L")), np.asarray(rgba.getchannel("A")) == 255
    except Image.DecompressionBombError:
        raise WclfError(f"its image {path} is over the limit of {MAX_CELLS:,} cells") from None
    except UnidentifiedImageError:
        raise WclfError(f"its image {path} is no PGM, PNG, BMP or JPEG file") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise WclfError(f"its image {path} is damaged or unreadable: {error}") from None
