"""The desk's pages, fragments, pictures and downloads. None of them changes anything."""

import re
import threading
from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any
from urllib.parse import quote, urlencode

from starlette.requests import Request
from starlette.responses import HTMLResponse, Response

from extractors.layout.crop import page_jpeg, view_of
from flows.remove import plan_removal
from tariffaudit.briefing.page import style
from tariffaudit.desk.briefed import briefed
from tariffaudit.desk.compared import compared
from tariffaudit.desk.library import library
from tariffaudit.desk.order import NotFound, Order, upright
from tariffaudit.desk.panel import panel
from tariffaudit.desk.search import AT_A_TIME, search
from tariffaudit.desk.shelf import Shelf
from tariffaudit.desk.years import years
from tariffaudit.report import MEDIA_TYPES, OF_ONE_DOCUMENT, floor_of, report
from tariffaudit.report.markup import environment
from tariffaudit.terminal.removal import removal_lines
from warehouse.read import open_warehouse

_KEPT = {"Cache-Control": "private, max-age=86400"}  # a picture's address has its file's hash
_REPORT_NAMES = {".docx": "letter", ".pdf": "marked", ".html": "report", ".xlsx": "report"}
_Contents = Callable[[Order, Mapping[str, str]], dict[str, Any]]


class Views:
    def __init__(self, shelf: Shelf, reviewer: str, with_reference: bool) -> None:
        self._shelf, self._with_reference = shelf, with_reference
        self._drawing = threading.Semaphore(2)  # as many workers as are kept ready
        self._templates = environment(
            "tariffaudit.desk", "tariffaudit.report.page", "tariffaudit.briefing"
        )
        self._templates.globals.update(url=_url, reviewer=reviewer, home=str(shelf.home))
        self._templates.filters["zip"] = zip
        for name in self._templates.list_templates(["html"]):  # now, and not at the first click
            self._templates.get_template(name)

    def render(self, template: str, status: int = 200, **values: object) -> Response:
        return HTMLResponse(self._templates.get_template(template).render(values), status)

    def library(self, request: Request) -> Response:
        return self.render("library.html", **library(self._shelf, self._with_reference))

    def removal(self, request: Request) -> Response:
        with self._shelf.warehouse() as warehouse:
            removal = plan_removal(warehouse, _document(request))
        return self.render("removal.html", name=removal.name, lines=list(removal_lines(removal)))

    def order(self, request: Request) -> Response:
        with self._shelf.order(_document(request)) as order:
            return self.render("order.html", order=order, **briefed(order, {}))

    def brief(self, request: Request) -> Response:
        return self._view("order_brief.html", briefed, request)

    def years(self, request: Request) -> Response:
        return self._view("years.html", years, request)

    def compare(self, request: Request) -> Response:
        return self._view("compare.html", compared, request)

    def whatif(self, request: Request) -> Response:
        from tariffaudit.desk.whatif import whatif  # It needs pandas, which is slow to import.

        return self._view("whatif.html", whatif, request)

    def _view(self, template: str, contents: _Contents, request: Request) -> Response:
        """One of the views of a whole order, which take the place of its page."""
        with self._shelf.order(_document(request)) as order:
            return self.render(template, order=order, **contents(order, request.query_params))

    def brief_style(self, request: Request) -> Response:
        return Response(style(), media_type="text/css")

    def outline(self, request: Request) -> Response:
        with self._shelf.order(_document(request)) as order:
            return self.render("outline.html", order=order)

    def page(self, request: Request) -> Response:
        with self._shelf.order(_document(request)) as order:
            page = order.page(_number(request))
            shared = {"order": order, "page": page, "gaps": order.gaps(page.number)}
            if not order.has_pages:
                part = order.excerpts.parts[page.number - 1]
                return self.render("transcript.html", 200, part=part, **shared)
            amounts, data = order.amounts(page.number), order.excerpts.data
        boxed = [figure for figure in amounts if figure["box"]]
        with self._drawing:
            view = view_of(data, page.number, [f["box"] for f in boxed], order.evidence.name)
        width, height, boxes = upright(view)
        shared |= {"width": width, "height": height, "marks": zip(boxed, boxes, strict=True)}
        return self.render("page.html", 200, loose=[f for f in amounts if not f["box"]], **shared)

    def picture(self, request: Request) -> Response:
        with self._shelf.order(_document(request)) as order:
            data = order.excerpts.data
        with self._drawing:
            jpeg = page_jpeg(data, _number(request), order.evidence.name)
        return Response(jpeg, headers=_KEPT, media_type="image/jpeg")

    def crop(self, request: Request) -> Response:
        with self._shelf.order(_document(request)) as order:
            figures = order.figures(request.query_params.get("figures", "").split(","))
            draw = order.excerpts.drawing(figures, accused=False, narrow=True)
        with self._drawing:
            return Response(draw(), media_type="image/png")

    def panel(self, request: Request) -> Response:
        ids = (request.query_params.get(name, "") for name in ("finding", "figure"))
        with self._shelf.order(_document(request)) as order:
            return self.render("panel.html", order=order, **panel(order, *ids))

    def search(self, request: Request) -> Response:
        text, start = (request.query_params.get(name, "").strip() for name in ("text", "start"))
        first = int(start) if re.fullmatch(r"[0-9]{1,9}", start) else 0
        with self._shelf.order(_document(request)) as order:
            found = search(order, text)
            shared = {"order": order, "text": text, "start": first, "count": len(found)}
            return self.render("search.html", 200, found=found[first : first + AT_A_TIME], **shared)

    def report(self, request: Request) -> Response:
        """With a connection of its own, so that pages can be turned meanwhile."""
        kind, name = request.query_params.get("kind", ""), _document(request) or None
        if kind not in MEDIA_TYPES or (kind in OF_ONE_DOCUMENT and not name):
            raise NotFound("There is no such report.")
        with open_warehouse(self._shelf.home) as warehouse:
            name = name and warehouse.find_document(name)["document"]
            data = report(
                warehouse,
                kind,
                name,
                lambda _: None,
                with_reference=self._with_reference,
                with_reasons="reasons" in request.query_params,
                floor=floor_of(request.query_params.get("floor", "")),
            )
        stem = re.sub(r"[^\w.-]+", "_", PurePath(name or "all orders").stem).strip("._")[:80]
        file = quote(f"{stem}-{_REPORT_NAMES[kind]}{kind}")
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{file}"}
        return Response(data, headers=headers, media_type=MEDIA_TYPES[kind])


def _url(path: str, **query: object) -> str:
    return f"{path}?{urlencode(query)}"


def _document(request: Request) -> str:
    return request.query_params.get("document", "")


def _number(request: Request) -> int:
    text = request.query_params.get("page", "")
    if not re.fullmatch(r"[1-9][0-9]{0,5}", text):
        raise NotFound("There is no such page.")
    return int(text)
