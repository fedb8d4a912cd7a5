"""Draws a report's figures as SVG, with the same bytes for the same data."""

import io
import re
from itertools import cycle
from typing import Any

from markupsafe import Markup

_NAMESPACES_AND_METADATA = re.compile(
    r' xmlns(:xlink)?="[^"]*"|<metadata>.*?</metadata>', re.DOTALL
)


def as_svg(figure: dict[str, Any]) -> Markup:
    """An element for a page, from the fields of a Figure."""
    import matplotlib
    import matplotlib.style
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    settings: Any = {"svg.hashsalt": figure["title"], "svg.fonttype": "none", "font.size": 11}
    with matplotlib.style.context(["default", settings]):
        drawing, text = Figure(figsize=(6, 3.8), layout="constrained"), io.StringIO()
        axes = drawing.add_subplot(xlabel=figure["x_label"], ylabel=figure["y_label"])
        # Markers tell the lines apart in black and white.
        for (name, heights), marker in zip(figure["lines"].items(), cycle("os^x+d")):
            axes.plot(heights, marker=marker, markersize=5, linewidth=1.2, label=name)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False, fontsize=9)
        drawing.savefig(text, format="svg")
    svg = text.getvalue()
    return Markup(_NAMESPACES_AND_METADATA.sub("", svg[svg.index("<svg") :]))
