"""Renders a template as one HTML file that needs no network."""

import json
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket
from markupsafe import Markup

from precarbon._version import __version__
from precarbon.model.wording import number, percent

TEMPLATES = Path(__file__).with_name("templates")
BYTECODE = Path(__file__).with_name("__pycache__")


def write_page(path: Path, template: str, **context: Any) -> None:
    page = _environment().get_template(template).stream(**context, asset=_asset, plotly=_plotly)
    with path.open("w", encoding="utf-8", errors="replace") as stream:
        stream.writelines(page)


class _KeptBytecode(FileSystemBytecodeCache):
    """Compiled templates lie where Python keeps its own bytecode, if it may write there."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # a damaged file is compiled again
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(exist_ok=True)
            super().dump_bytecode(bucket)


def _environment() -> Environment:
    # Jinja notices a changed template, but not a change of itself or of these options.
    versions = f"{sys.implementation.cache_tag}-{jinja2.__version__}-{__version__}"
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
        bytecode_cache=_KeptBytecode(str(BYTECODE), f"%s.{versions}"),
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
