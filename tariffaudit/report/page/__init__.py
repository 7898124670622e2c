"""The report as one HTML file, which fetches nothing."""

import base64
import hashlib
from collections.abc import Callable
from importlib import resources

import jinja2
from markupsafe import Markup

from tariffaudit.explain import words
from tariffaudit.explain.explanation import review_line
from tariffaudit.report.coverage import PAGE_STATES
from tariffaudit.report.page.contents import document_contents, overview_contents
from tariffaudit.terminal.text import counted, plain
from warehouse.files import now
from warehouse.read import Warehouse


def page(warehouse: Warehouse, document: str | None, progress: Callable[[str], None]) -> bytes:
    """Of one document, or of all."""
    if document is None:
        template, contents = "overview.html", overview_contents(warehouse, progress)
    else:
        template, contents = "document.html", document_contents(warehouse, document, progress)
    script = _asset("report.js")
    return (
        _environment()
        .get_template(template)
        .render(
            contents,
            made_at=now(),
            style=_asset("report.css"),
            script=script,
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
        .encode()
    )


def _asset(name: str) -> Markup:
    return Markup((resources.files(__name__) / "templates" / name).read_text(encoding="utf-8"))


def _shown(value: object) -> object:
    """Escaping deals with markup; this deals with control characters and reversed text."""
    if value is None:
        return ""
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__),
        autoescape=True,
        finalize=_shown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        words=words, counted=counted, review_line=review_line, PAGE_STATES=PAGE_STATES
    )
    environment.filters["thousands"] = "{:,}".format
    environment.filters["minute"] = lambda time: f"{time:%Y-%m-%d %H:%M}" if time else ""
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return environment
