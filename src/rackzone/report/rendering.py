"""What every report is made with: its templates and its pictures."""

import base64
import io
import os
import re
import warnings
from collections.abc import Callable
from typing import Any

import jinja2
import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from rackzone import __version__
from rackzone.messages import Message, Wording, worded
from rackzone.report.axes import figure_size
from rackzone.report.byline import Byline
from rackzone.report.palette import zone_colours
from rackzone.values.scenario import Scenario

# Text stays text, so the browser's fonts draw any script; the salt makes the page repeatable.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "rackzone", "font.size": 10}
_MARGINS = (0.6, 0.5, 0.25, 0.3)  # inches around the axes: left, bottom, right, top
_POINTS = 72  # in an inch


def render(template: str, words: Wording, scenario: Scenario, byline: Byline | None = None, **parts: Any) -> str:
    """A template of templates/, with every text escaped and every message in these words."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("rackzone.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: worded(value, words) if isinstance(value, Message) else value,
    )
    templates.globals["colours"] = zone_colours
    site, author = byline or Byline()
    name = site or scenario.name or _file_name(scenario.file)
    page = templates.get_template(f"{template}.html.jinja")
    return page.render(version=__version__, scenario=scenario, name=name, author=author, **parts)


def _file_name(file: str | None) -> str:
    """Every results folder has a scenario.toml, so that one is told apart by its folder, as in "may/scenario.toml"."""
    folder, name = os.path.split(file or "an aisle")
    return f"{os.path.basename(folder)}/{name}" if name == "scenario.toml" and os.path.basename(folder) else name


def picture(plot: Callable[..., Axes], *subject: Any, listed: int = 0) -> str:
    """A plot as a data URL. In an <img>, its text cannot act on the page."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure, drawing = Figure(figsize=figure_size(listed), dpi=_POINTS), io.StringIO()
        FigureCanvasSVG(figure)
        (width, height), (left, bottom, right, top) = figure.get_size_inches(), _MARGINS
        bottom += height - figure_size()[1]
        figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height)
        if legend := plot(*subject, ax=figure.subplots()).get_legend():  # its lines are not drawn outside the figure
            above = max(legend.get_window_extent().y1 - figure.bbox.y1, 0)
            figure.subplots_adjust(top=figure.subplotpars.top - above / figure.bbox.height)
        figure.savefig(drawing, format="svg", dpi=150, metadata={"Date": None})
        svg = re.sub(r'width="\S+" height="\S+" viewBox="[^"]+"', _page(figure), drawing.getvalue(), count=1)
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _page(figure: Figure) -> str:
    """It grows to hold the labels where they were drawn. A layout engine would shrink the axes, at twice the time."""
    labels: list[Artist | None] = []
    for axes in figure.axes:
        labels += [axes.get_legend(), *(text for text in (axes.xaxis.label, axes.yaxis.label) if text.get_text())]
        labels += [text for text in axes.texts if isinstance(text, Annotation)]
    page = Bbox.union([figure.bbox, *(label.get_window_extent().padded(3) for label in labels if label)])
    width, height = f"{page.width:.1f}", f"{page.height:.1f}"
    corner = f"{page.x0:.1f} {figure.bbox.height - page.y1:.1f}"
    return f'width="{width}pt" height="{height}pt" viewBox="{corner} {width} {height}"'
