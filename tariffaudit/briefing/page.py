"""A brief as one HTML file, which fetches nothing."""

from importlib import resources

from markupsafe import Markup

from tariffaudit.briefing.model import Brief
from tariffaudit.report.markup import environment


def style() -> str:
    """For `.brief` and what is in it, so that the desk can use it too."""
    return (resources.files(__package__) / "templates" / "brief.css").read_text(encoding="utf-8")


def as_page(brief: Brief) -> bytes:
    template = environment(__package__).get_template("brief_page.html")
    return template.render(brief=brief, style=Markup(style())).encode()
