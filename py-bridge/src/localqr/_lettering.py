"""Fits names and the labels of ticks into the room that a picture has for them."""

import math
import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

ELLIPSIS = "\N{HORIZONTAL ELLIPSIS}"
# No font draws these, and XML forbids most of them.
UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Sizes are in points.
SMALLEST_FONT = 6
LINE_HEIGHT = 1.2
MOST_LINES = 3
# Upright names take at most this share of the height of their panel.
UPRIGHT_SHARE = 0.6
# A shortened name keeps at least this many letters, and as many of a word that all names share.
LEAST_LETTERS = 6


def printable(text: str) -> str:
    r"""Shows a control character by its code, as in "\x01"."""
    return UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def font_size(setting: str) -> float:
    settings: Any = rcParams
    return FontProperties(size=settings[setting]).get_size_in_points()


def width_of(text: str, size: float) -> float:
    font = FontProperties(size=size)
    lines = filter(None, text.split("\n"))
    widths = (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return max(widths, default=0)


def room_of(axes: Axes) -> tuple[float, float]:
    """Its width and height."""
    scale = 72 / axes.figure.dpi
    return axes.bbox.width * scale, axes.bbox.height * scale


def shortened(names: Sequence[str], room: float, size: float) -> list[str]:
    """Distinct names on one line each. If too wide, they lose what all share, then their middle."""
    names = [printable(name).replace("\n", " ") for name in names]
    if all(width_of(name, size) <= room for name in names):
        return names
    start, end = _shared_start(names), _shared_start([name[::-1] for name in names])
    end = end if start + end < min(map(len, names)) else 0
    names = [name[start : len(name) - end] for name in names]
    marked = [ELLIPSIS * (start > 0) + name + ELLIPSIS * (end > 0) for name in names]
    fits = all(width_of(name, size) <= room for name in marked)
    short = marked if fits else [_cut(name, room, size) for name in names]
    counts = Counter(short)
    return [
        _cut(f"{name} #{i + 1}", room, size) if counts[cut] > 1 else cut
        for i, (name, cut) in enumerate(zip(names, short, strict=True))
    ]


def _shared_start(names: Sequence[str]) -> int:
    """How many letters all names can lose, short of the word in which they first differ."""
    places = enumerate(zip(*names, strict=False))
    shared = names[0][: next((i for i, letters in places if len(set(letters)) > 1), 0)]
    return len(re.sub(rf"[^\W_]{{1,{LEAST_LETTERS}}}$", "", shared))


def _cut(name: str, room: float, size: float) -> str:
    cut, kept = name, len(name)
    while kept > LEAST_LETTERS and (width := width_of(cut, size)) > room:
        kept = max(LEAST_LETTERS, min(kept - 1, int(kept * room / width)))
        cut = name[: kept // 2] + ELLIPSIS + name[kept // 2 - kept :]
    return cut


def fitted_title(axes: Axes, title: str, share: float = 1) -> str:
    """Within this share of the width of its panel."""
    return shortened([title], share * room_of(axes)[0], font_size("axes.labelsize"))[0]


def name_categories(axes: Axes, names: Sequence[str]) -> None:
    """At 0, 1 and so on: across if the names fit in a few lines, and else upright."""
    size, (width, height) = font_size("xtick.labelsize"), room_of(axes)
    slot = width / (np.ptp(axes.get_xlim()) or 1)
    for lines in range(1, MOST_LINES + 1):
        across = [_wrapped(printable(name), lines) for name in names]
        if all(width_of(name, size) < slot - size / 2 for name in across):
            axes.set_xticks(range(len(names)), across, parse_math=False)
            return
    size = float(np.clip(slot / LINE_HEIGHT, min(size, SMALLEST_FONT), size))
    step = math.ceil(size / slot)
    upright = shortened(names, UPRIGHT_SHARE * height, size)[::step]
    axes.set_xticks(range(0, len(names), step), upright, parse_math=False, rotation=90, size=size)


def upright_depth(axes: Axes) -> float:
    """The height that upright names take under a panel."""
    upright = (text for text in axes.get_xticklabels() if text.get_rotation() == 90)
    return max((width_of(t.get_text(), float(t.get_fontsize())) for t in upright), default=0)


def _wrapped(name: str, lines: int) -> str:
    """Broken between words, into at most this many lines of about equal length."""
    lengths = range(max(1, len(name) // lines - 1), len(name) + 1)
    wraps = (textwrap.wrap(name, most, break_long_words=False) for most in lengths)
    return "\n".join(next((parts for parts in wraps if len(parts) <= lines), [name]))


def _spaced(axis: Any, ticks: Any) -> Any:
    """Every second or third tick, and so on, if their labels would touch."""
    low, high = sorted(axis.get_view_interval())
    seen = [tick for tick in ticks if low <= tick <= high]
    if axis.axis_name != "x" or len(seen) < 2:
        return ticks
    size = font_size("xtick.labelsize")
    labels = axis.get_major_formatter().format_ticks(ticks)
    widest = max(width_of(re.sub(r"\$\\mathdefault\{|\}\$", "", text), size) for text in labels)
    gap = np.min(np.diff(seen)) / (high - low) * room_of(axis.axes)[0]
    step = math.ceil((widest + size / 2) / gap)
    return ticks if step == 1 else seen[::step]


class SpacedNumbers(ticker.AutoLocator):
    """matplotlib's own ticks assume short labels."""

    def __call__(self) -> Any:
        return _spaced(self.axis, super().__call__())


class SpacedDates(dates.AutoDateLocator):
    """The same for dates."""

    def __call__(self) -> Any:
        return _spaced(self.axis, super().__call__())  # type: ignore[no-untyped-call]
