"""Keeps other sites out. Any page in the user's browser can send requests to loopback."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
    " base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def objection(method: str, headers: Headers) -> str:
    """Why a request is refused; empty if it is not."""
    host = headers.get("host", "").casefold()
    name, colon, port = host.partition(":")
    # Another name may be a site's own, made to point here. A tunnel may change the port.
    if name not in ("127.0.0.1", "localhost") or (colon and not port.isdecimal()):
        return "The desk answers only to 127.0.0.1 and localhost."
    origin, own = headers.get("origin"), f"http://{host}"
    elsewhere = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
    if method in ("GET", "HEAD"):
        followed_a_link = headers.get("sec-fetch-dest") == "document"
        refused = (elsewhere and not followed_a_link) or origin not in (None, own)
    else:
        refused = elsewhere or origin != own
    return "The desk takes requests only from its own pages." if refused else ""


class OwnPagesOnly:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        app = self._app
        if scope["type"] == "http" and (why := objection(scope["method"], Headers(scope=scope))):
            app = PlainTextResponse(why, 403)
        await app(scope, receive, with_headers)
