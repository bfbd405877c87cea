"""Save a figure as a GIF, in which only some of its artists change."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from math import ceil
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .._writing import write_file

_FRAME = 0.08  # s that a frame is shown
_LAST_FRAME = 1.5  # s
_MOST_FRAMES = 150  # a longer run is sped up
_COLOURS = 128
_NO_DITHER: Any = 0  # Pillow 9.0 has no enumerations
_MAXIMUM_COVERAGE = 1  # the palette that keeps rare colours


class Actor(Protocol):
    """The artists of something that changes."""

    artists: list[Artist]

    def show(self, row: int) -> None:
        """Set them to one row of the data."""


def save_gif(drawing: Figure, actors: Sequence[Actor], times: np.ndarray, path: Path) -> None:
    """The rows have these `times`. It plays in real time, or faster where that takes over 12 s."""
    frames = list(_frames(FigureCanvasAgg(drawing), actors, frame_rows(times)))
    durations = [1000 * _FRAME] * (len(frames) - 1) + [1000 * _LAST_FRAME]
    timing = durations if len(frames) > 1 else durations[0]
    gif = BytesIO()
    frames[0].save(gif, "GIF", save_all=True, append_images=frames[1:], duration=timing, loop=0)
    write_file(path, gif.getvalue())


def frame_rows(times: np.ndarray) -> list[int]:
    """Return the rows to show: evenly spaced in time, and always the last."""
    passed = np.fmax.accumulate(np.nan_to_num(times - times[0], posinf=0.0))
    count = ceil(min(passed[-1] / _FRAME, _MOST_FRAMES - 1))
    rows = np.searchsorted(passed, np.linspace(0.0, passed[-1], count, endpoint=False))
    return [*rows.tolist(), len(times) - 1]


def _frames(canvas: Any, actors: Sequence[Actor], rows: list[int]) -> Iterator[Image.Image]:
    """Draw the background once. With one palette, the file holds only what changes."""
    artists = [artist for actor in actors for artist in actor.artists]
    for artist in artists:
        artist.set_animated(True)  # which keeps it out of the background
    canvas.draw()
    background = canvas.copy_from_bbox(canvas.figure.bbox)

    def picture(row: int) -> Image.Image:
        canvas.restore_region(background)
        for actor in actors:
            actor.show(row)
        for artist in artists:
            canvas.figure.draw_artist(artist)
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    ends = Image.fromarray(np.vstack([np.asarray(picture(row)) for row in (rows[0], rows[-1])]))
    palette = ends.quantize(_COLOURS, method=_MAXIMUM_COVERAGE)
    for row in rows:
        yield picture(row).quantize(palette=palette, dither=_NO_DITHER)
