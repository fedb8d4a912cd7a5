"""Draws a report's figures as SVG, with the same bytes for the same data."""

import io
import re
import warnings
from itertools import cycle
from typing import Any

from markupsafe import Markup

# Groups are numbered anew in each drawing, and a page must not repeat an id.
_NOT_FOR_A_PAGE = re.compile(
    r' xmlns(:xlink)?="[^"]*"|<metadata>.*?</metadata>|(?<=<g) id="[^"]*"', re.DOTALL
)
_MOST_MARKERS = 15
_COLOURS = ("#0072b2", "#e69f00", "#c8202f", "#555555", "#009e73", "#cc79a7")


def _label(name: str) -> str:
    return re.sub(r"_?(?<=[A-Za-z_])(\d)\b", lambda digit: chr(0x2080 + int(digit[1])), name)


def _draw(axes: Any, figure: dict[str, Any]) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.set_prop_cycle(color=_COLOURS)
    # Markers and dashes tell the series apart in black and white.
    markers, dashes = cycle("os^xd+"), cycle(("-", "--", "-.", ":"))
    for name, points in figure["points"].items():
        size = 4 if len(points) > _MOST_MARKERS else 8
        axes.plot(
            *zip(*points, strict=True),
            next(markers),
            markersize=size,
            alpha=0.7,
            label=_label(name),
        )
    for name, points in figure["lines"].items():
        style = next(dashes) if len(points) > _MOST_MARKERS else f"-{next(markers)}"
        axes.plot(
            *zip(*points, strict=True), style, markersize=5, linewidth=1.3, label=_label(name)
        )
    if figure["logarithmic"]:
        axes.set(xscale="log", yscale="log")
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_formatter(lambda value, _: f"{value:.0e}".replace("+", ""))
        axes.minorticks_off()
    else:
        if all(isinstance(x, int) for line in figure["lines"].values() for x, _ in line):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        if axes.get_ylim()[0] < 0 < axes.get_ylim()[1]:
            axes.axhline(0, color="grey", linewidth=0.6, zorder=0)
    axes.spines[["top", "right"]].set_visible(False)


def as_svg(figure: dict[str, Any]) -> Markup:
    """An element for a page, from the fields of a Figure."""
    import matplotlib
    import matplotlib.style
    from matplotlib.figure import Figure

    salt = ascii(figure["title"])
    settings: Any = {"svg.hashsalt": salt, "svg.fonttype": "none", "font.size": 11}
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings(action="ignore"):
        drawing, text = Figure(figsize=(6, 4), layout="constrained"), io.StringIO()
        _draw(drawing.add_subplot(xlabel=figure["x_label"], ylabel=figure["y_label"]), figure)
        columns = 4 if all(len(name) < 14 for name in figure["lines"] | figure["points"]) else 2
        drawing.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=10)
        drawing.savefig(text, format="svg")
    svg = text.getvalue()
    return Markup(_NOT_FOR_A_PAGE.sub("", svg[svg.index("<svg") :]))
