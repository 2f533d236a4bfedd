"""Renders a template as one HTML file that needs no network."""

import json
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from precarbon.model.wording import number, percent

TEMPLATES = Path(__file__).with_name("templates")
_NAMED_TEMPLATE = re.compile(r'{%-? *(?:extends|include|import|from) "([^"]+)"')


def write_page(path: Path, template: str, **context: Any) -> None:
    page = _environment().get_template(template).stream(**context, asset=_asset, plotly=_plotly)
    with path.open("w", encoding="utf-8", errors="replace") as stream:
        stream.writelines(page)


def compile_ahead(template: str) -> None:
    """Compiles a template and those that it names, so that `write_page` need not."""
    _environment().get_template(template)
    for name in _NAMED_TEMPLATE.findall((TEMPLATES / template).read_text(encoding="utf-8")):
        compile_ahead(name)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    environment.filters |= {
        "number": number,
        "percent": lambda share: "–" if share is None else percent(share),
        "script_data": _script_data,
    }
    return environment


def _script_data(data: Any) -> Markup:
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    return Markup(text.replace("<", "\\u003c"))


def _asset(name: str) -> Markup:
    return Markup((TEMPLATES / name).read_text(encoding="utf-8"))


def plotly_path() -> Path:
    """The script that the plotly package carries. Importing the package would only take time."""
    spec = find_spec("plotly")
    assert spec and spec.origin
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def _plotly() -> Markup:
    return Markup(plotly_path().read_text(encoding="utf-8"))
