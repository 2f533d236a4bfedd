"""Refuses a request before its body is read: for its site, its token, its size, or a full queue."""

import re
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from precarbon.errors import InputError
from precarbon.service.storage import queue
from precarbon.service.web.access import ANYONE, Caller, bearer_among, is_loopback, signer_among
from precarbon.service.web.context import Service
from precarbon.service.web.replies import refusal

_UPLOADS = re.compile(r"/api/(jobs|factors/import|tables/preview|projects/[^/]+/revisions)")
_MAX_JSON_MB, _FORM_BYTES = 5, 65_536
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
    # plotly compiles its shaders with eval, and sets styles itself.
    "Content-Security-Policy": (
        "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    ),
}


class Gate:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app, self._service = app, service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        is_upload = scope["method"] == "POST" and bool(_UPLOADS.fullmatch(scope["path"]))
        most_mb = self._service.options.max_upload_mb if is_upload else _MAX_JSON_MB
        room_bytes = most_mb * 10**6 + _FORM_BYTES
        mend = "Zip the model, export it in parts, or raise --max-upload-mb." * is_upload
        too_large = HTTPException(413, f"The request is over the limit of {most_mb:,} MB. {mend}")

        async def counted() -> Message:
            nonlocal room_bytes
            message = await receive()
            room_bytes -= len(message.get("body", b""))
            if room_bytes < 0:
                raise too_large
            return message

        async def headed(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        try:
            scope["caller"] = await run_in_threadpool(self._admit, scope, is_upload)
            if int(Headers(scope=scope).get("content-length", 0)) > room_bytes:
                raise too_large
        except (HTTPException, InputError) as error:
            await refusal(error)(scope, receive, headed)
        else:
            await self._app(scope, counted, headed)

    def _admit(self, scope: Scope, is_upload: bool) -> Caller | None:
        headers, callers = Headers(scope=scope), self._service.access.callers()
        area, *rest = scope["path"].strip("/").split("/")
        caller: Caller | None = None
        if callers is None:
            _check_site(headers, is_api=area == "api")
            caller = ANYONE
        elif area == "links":
            ticket, job_id = [*rest, "", ""][:2]
            if not signer_among(callers, ticket, job_id):
                raise HTTPException(401, "This link has expired. Open it from the page again.")
        elif area == "api":
            caller = bearer_among(callers, headers.get("authorization", ""))
            if caller is None:
                message = "The token is missing, wrong or revoked. Send it as a bearer token."
                raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})
            is_reading = scope["method"] in ("GET", "HEAD")
            role = "read" if is_reading else "factor-admin" if rest[:1] == ["factors"] else "write"
            if not caller.may(role):
                raise HTTPException(403, f"This needs a token with the role {role}.")
        if is_upload:
            with self._service.store.plain() as connection:
                queue.check_room(connection, self._service.options.max_queue)
        return caller


def _check_site(headers: Headers, is_api: bool) -> None:
    """With no token, the Host stops DNS rebinding, and the Origin stops other sites' forms."""
    host, name = headers.get("host", ""), None
    with suppress(ValueError):
        name = urlsplit(f"//{host}").hostname
    if not name or not is_loopback(name):
        raise HTTPException(403, "With no token, it answers only as localhost or 127.0.0.1.")
    is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
    if headers.get("origin", f"http://{host}") != f"http://{host}" or (is_api and is_foreign):
        raise HTTPException(403, "Another site's page may not use this server.")
