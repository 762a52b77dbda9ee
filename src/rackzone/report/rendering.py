"""What every report is made with: its templates and its pictures."""

import base64
import io
import warnings
from collections.abc import Callable
from typing import Any

import jinja2
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rackzone import __version__
from rackzone.messages import Message, Wording, worded
from rackzone.report.axes import figure_size
from rackzone.report.palette import zone_colours

# Text stays text, so the browser's fonts draw any script; the salt makes the page repeatable.
_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "rackzone", "font.size": 10}


def render(template: str, words: Wording, **parts: Any) -> str:
    """A template of templates/, with every text escaped and every message in these words."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("rackzone.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        finalize=lambda value: worded(value, words) if isinstance(value, Message) else value,
    )
    templates.globals["colours"] = zone_colours
    return templates.get_template(f"{template}.html.jinja").render(version=__version__, **parts)


def picture(plot: Callable[..., Axes], *subject: Any, listed: int = 0) -> str:
    """A plot as a data URL. In an <img>, its text cannot act on the page."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure, drawing = Figure(figsize=figure_size(listed), layout="constrained"), io.BytesIO()
        plot(*subject, ax=figure.subplots())
        figure.savefig(drawing, format="svg", dpi=150, metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()
