"""What a route is given: the service, and who is calling."""

from dataclasses import dataclass
from typing import Annotated, cast

from fastapi import Depends, Request

from precarbon.service.options import Options
from precarbon.service.previews import Previews
from precarbon.service.storage.store import Store
from precarbon.service.web.access import Access, Caller


@dataclass(frozen=True, slots=True)
class Service:
    options: Options
    store: Store
    access: Access
    previews: Previews


async def _service(request: Request) -> Service:
    return cast(Service, request.app.state.service)


async def _caller(request: Request) -> Caller:
    return cast(Caller, request.scope["caller"])


Serving = Annotated[Service, Depends(_service)]
Calling = Annotated[Caller, Depends(_caller)]
