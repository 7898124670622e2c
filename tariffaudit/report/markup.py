"""The templates' environment, in which text from documents and users stays text."""

import base64

import jinja2
from markupsafe import Markup

from tariffaudit.explain import words
from tariffaudit.explain.explanation import review_line
from tariffaudit.explain.links import name_of
from tariffaudit.report.pages import AMOUNT_STATES, PAGE_SIGNS, PAGE_STATES
from tariffaudit.terminal.text import counted, plain


def environment(*packages: str) -> jinja2.Environment:
    """Templates are looked for in each package's `templates` folder, in turn."""
    made = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(package) for package in packages]),
        autoescape=True,
        finalize=_shown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    made.globals.update(words=words, counted=counted, review_line=review_line, name_of=name_of)
    made.globals.update(AMOUNT_STATES=AMOUNT_STATES, PAGE_STATES=PAGE_STATES, PAGE_SIGNS=PAGE_SIGNS)
    made.filters["thousands"] = "{:,}".format
    made.filters["minute"] = lambda time: f"{time:%Y-%m-%d %H:%M}" if time else ""
    made.filters["base64"] = lambda data: Markup(base64.b64encode(data).decode())
    made.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    return made


def _shown(value: object) -> object:
    """Escaping deals with markup; this deals with control characters and reversed text."""
    if value is None:
        return ""
    return plain(value) if isinstance(value, str) and not isinstance(value, Markup) else value
