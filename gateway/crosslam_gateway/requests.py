"""From an HTTP request to its message: JSON body, multipart upload, query and path."""

from collections.abc import AsyncGenerator, Callable
from functools import partial
from typing import Any, Self, TypeVar

import pydantic_core
from google.protobuf.message import Message
from python_multipart.exceptions import FormParserError
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import ClientDisconnect, Request

from crosslam.wire import codec, limits, paths
from crosslam.wire.errors import ApiError
from crosslam.wire.files import refuse_repeated_keys
from crosslam.wire.gates import Gate, Place, Threads
from crosslam.wire.routes import Route
from crosslam_gateway.leaving import within

T = TypeVar("T")

# Larger messages are converted on a thread, to keep the event loop answering.
INLINE_BYTES = limits.SMALL_BYTES
_STALLED = f"the request was left unfinished for {limits.STALL_SECONDS:g} s"


class TooLarge(Exception):
    """The body is over the route's limit."""


class Room:
    """One request's part of the gateway's memory and threads. Leaving its `with` block gives the memory back."""

    __slots__ = ("_converters", "_owner", "_place", "_uploads")

    def __init__(self, owner: str, uploads: Gate, converters: Threads) -> None:
        self._owner = owner
        self._uploads = uploads
        self._converters = converters
        self._place: Place | None = None

    async def reserve(self, size: int) -> None:
        """Wait until there is room for a large body of up to `size` bytes, unless it has room already."""
        self._place = self._place or await self._uploads.enter(self._owner, size)

    def settle(self, size: int) -> None:
        """Keep only the room that the body turned out to need."""
        if self._place:
            self._place.shrink(size)

    async def convert(self, work: Callable[..., T], *arguments: object) -> T:
        """Run `work` at once if the body is small, and else on a thread."""
        if self._place is None:
            return work(*arguments)
        return await self._converters.run(self._owner, partial(work, *arguments))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.settle(0)


class _FormParser(MultiPartParser):
    # Files stay in memory, where they are needed in any case, so that a full disk does not stop calculations.
    spool_max_size = limits.MAX_FILE_REQUEST_BYTES


async def read_message(route: Route, request: Request, headers: dict[str, str], room: Room | None = None) -> Message:
    """The request's message. A large body is read only once its `room` has been found."""
    room = room or Room("", Gate(limits.MAX_UPLOADING_BYTES, "large requests"), Threads(1, "large messages"))
    if route.takes_files and headers.get("content-type", "").startswith("multipart/form-data"):
        data = await _read_form(route, request, headers, room)
    else:
        body = b"".join([chunk async for chunk in _bounded(route, request, headers, room)])
        body = body.removeprefix(b"\xef\xbb\xbf")
        if body and not route.bindings and not request.scope["query_string"]:
            return await room.convert(_decode, route, body)
        data = await room.convert(_parse, body) if body else {}
    for name, text in request.query_params.multi_items():
        paths.place(data, name, paths.from_text(route.request_type.DESCRIPTOR, name, text))
    for variable, (field, prefix) in route.bindings.items():
        value = prefix + request.path_params[variable]
        if data.get(field) not in (None, "", value):
            raise ApiError.invalid((field, f"differs from {value[:100]!r} in the URL; leave it out"))
        data[field] = value
    return await room.convert(codec.from_dict, route.request_type, data)


async def _bounded(route: Route, request: Request, headers: dict[str, str], room: Room) -> AsyncGenerator[bytes, None]:
    limit, declared, size = limits.max_request_bytes(route.takes_files), int(headers.get("content-length", 0)), 0
    if declared > limit:
        raise TooLarge(limits.too_large(limit))
    large, more = declared > INLINE_BYTES, True
    while more:
        if large:
            await room.reserve(declared or limit)
            event = await within(limits.STALL_SECONDS, request.receive(), _STALLED)
        else:
            event = await request.receive()
        if event["type"] == "http.disconnect":
            raise ClientDisconnect
        chunk, more = event.get("body", b""), event.get("more_body", False)
        size += len(chunk)
        if size > limit:
            raise TooLarge(limits.too_large(limit))
        if not large and size > INLINE_BYTES:
            large = True
            await room.reserve(limit)
        yield chunk
    room.settle(size)


async def _read_form(route: Route, request: Request, headers: dict[str, str], room: Room) -> dict[str, Any]:
    """The part named `request` holds the JSON. Every other part is named by the path of the field it fills."""
    body = _bounded(route, request, headers, room)
    parser = _FormParser(request.headers, body, max_part_size=limits.MAX_REQUEST_BYTES)
    try:
        form = await parser.parse()
    except (MultiPartException, FormParserError) as error:
        raise ApiError.invalid(("", f"the multipart form cannot be read: {error}")) from None
    try:
        parts = [(name, part if isinstance(part, str) else await part.read()) for name, part in form.multi_items()]
    finally:
        await form.close()
    bodies = [part for name, part in parts if name == "request"]
    if len(bodies) > 1:
        raise ApiError.invalid(("request", "is given twice"))
    data = await room.convert(_parse, bodies[0]) if bodies else {}
    for name, part in parts:
        if name != "request":
            text = isinstance(part, str)
            paths.place(data, name, paths.from_text(route.request_type.DESCRIPTOR, name, str(part)) if text else part)
    return data


def _decode(route: Route, body: bytes) -> Message:
    message = codec.from_json(route.request_type, body)
    refuse_repeated_keys(body.decode())
    return message


def _parse(text: bytes | str) -> dict[str, Any]:
    try:
        data = pydantic_core.from_json(text.removeprefix(b"\xef\xbb\xbf") if isinstance(text, bytes) else text)
    except (ValueError, TypeError) as error:
        raise ApiError.invalid(("", f"the body is not valid JSON: {error}")) from None
    if not isinstance(data, dict):
        raise ApiError.invalid(("", "the request must be an object"))
    refuse_repeated_keys(text.decode("utf-8-sig") if isinstance(text, bytes) else text)
    return data
