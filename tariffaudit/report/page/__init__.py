"""The report as one HTML file, which fetches nothing."""

import base64
import hashlib
from collections.abc import Callable, Sequence
from functools import partial
from importlib import resources

from markupsafe import Markup

from tariffaudit.explain.explanation import review_line
from tariffaudit.report.markup import environment
from tariffaudit.report.page.contents import document_contents, overview_contents
from warehouse.files import now
from warehouse.read import Warehouse


def page(
    warehouse: Warehouse,
    document: str | None,
    progress: Callable[[str], None],
    left_out: Sequence[str],
    *,
    with_reasons: bool = False,
) -> bytes:
    """Of one document, or of all but those left out."""
    if document is None:
        template, contents = "overview.html", overview_contents(warehouse, progress, left_out)
    else:
        template, contents = "document.html", document_contents(warehouse, document, progress)
    script = _asset("report.js")
    templates = environment(__name__)
    templates.globals["review_line"] = partial(review_line, private=with_reasons)
    return (
        templates.get_template(template)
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
