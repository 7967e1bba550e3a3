"""The check that every request passes: only our own page, at our own address, is served."""

import hmac
import secrets
from importlib.resources import files

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import HTMLResponse, JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from persian_ocr.app.refusal import Reason

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_REFUSED = {"cause": Reason.ADDRESS, "detail": "Open the address that persian-ocr-app printed."}


class Access:
    """The access token, which is new at each start: the HMAC of a new salt, under the work folder's
    key.

    A tab that is left open knows the key, so it can work out the next start's token from the salt,
    which is public. It never sends the key, so a program that takes the port in between learns
    nothing of use.
    """

    def __init__(self, key: str) -> None:
        self.key, self.salt = key, secrets.token_hex(16)
        self.token = hmac.new(key.encode(), self.salt.encode(), "sha256").hexdigest()[:32]


class Guard:
    """The token is the first step of every path, so that plain relative links carry it.

    A cookie would also go to every other server on this machine.
    """

    def __init__(self, app: ASGIApp, access: Access, port: int) -> None:
        self._app, self._access = app, access
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def _answerer(self, scope: Scope) -> ASGIApp:
        headers, token = Headers(scope=scope), scope["path"][1:].partition("/")[0]
        host = headers.get("host")
        if host in self._hosts and headers.get("origin") in (None, f"http://{host}"):
            if secrets.compare_digest(token.encode(errors="replace"), self._access.token.encode()):
                return self._app
            if scope["path"] == "/salt":
                return JSONResponse({"salt": self._access.salt})
        if "text/html" in headers.get("accept", ""):
            return HTMLResponse(
                files(__package__).joinpath("page/elsewhere.html").read_bytes(), 403
            )
        return JSONResponse(_REFUSED, 403)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await self._answerer(scope)(scope, receive, with_headers)
