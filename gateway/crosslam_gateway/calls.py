"""From an HTTP request on a route to its response, within the owner's share of the gateway."""

import logging
import re
import time
from dataclasses import replace
from functools import partial

from google.rpc import code_pb2
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from crosslam.wire import codec, limits
from crosslam.wire.access import Keyring
from crosslam.wire.errors import ApiError
from crosslam.wire.gates import Gate, Threads
from crosslam.wire.routes import Route
from crosslam_gateway.front import Visit
from crosslam_gateway.leaving import while_connected, within
from crosslam_gateway.requests import Room, TooLarge, read_message
from crosslam_gateway.responses import download_response, error_response, large_response
from crosslam_gateway.transport import Transport

log = logging.getLogger(__name__)


class Calls:
    """Answers the routes of one gateway."""

    def __init__(self, transport: Transport, keys: Keyring) -> None:
        self._transport = transport
        self._keys = keys
        self._uploads = Gate(limits.MAX_UPLOADING_BYTES, "large requests")
        self._unread = Gate(limits.MAX_UNREAD_BYTES, "large answers unread")
        # Converting holds the interpreter's lock, so more threads would only slow the other calls.
        self._converters = Threads(2, "large messages")

    async def answer(self, route: Route, request: Request) -> Response:
        """The response, which is that of an error if need be."""
        visit: Visit = request.scope["visit"]
        visit.method = route.name
        try:
            # The service checks the key too. Checking here spares reading the upload of a stranger.
            visit.owner = self._keys.owner(visit.envelope.key)
            with Room(visit.owner, self._uploads, self._converters) as room:
                seconds = _timeout(visit)
                if seconds is None:
                    return await self._respond(route, request, visit, room, None)
                responding = self._respond(route, request, visit, room, time.monotonic() + seconds)
                return await within(seconds, responding, "The call's deadline passed.")
        except ApiError as error:
            return error_response(error)
        except TooLarge as error:
            return error_response(ApiError.invalid(("", str(error))), 413)
        except ClientDisconnect:
            return error_response(ApiError(code_pb2.CANCELLED, "the caller went away"))
        except Exception:
            log.exception("unexpected error", extra={"trace_id": visit.envelope.trace_id})
            return error_response(ApiError(code_pb2.INTERNAL, "internal error; the gateway's log has the details"))

    async def _respond(
        self, route: Route, request: Request, visit: Visit, room: Room, deadline: float | None
    ) -> Response:
        message, envelope = await read_message(route, request, visit.headers, room), visit.envelope
        if deadline is not None:
            envelope = replace(envelope, timeout=deadline - time.monotonic())
        if route.streaming:
            chunks, filename = (
                self._transport.stream(route, message, envelope),
                request.scope["path"].rpartition("/")[2],
            )
            return await while_connected(download_response(chunks, filename), request.receive)
        answer = await while_connected(self._transport.call(route, message, envelope), request.receive)
        size = answer.ByteSize()
        if size <= limits.SMALL_BYTES:
            return Response(codec.to_json(answer), media_type="application/json")
        with self._unread.take(visit.owner, size):
            converting = self._converters.run(visit.owner, partial(codec.to_json, answer))
            body = await while_connected(converting, request.receive)
        return large_response(body, self._unread.take(visit.owner, len(body)).release)


def _timeout(visit: Visit) -> float | None:
    text = visit.headers.get("x-request-timeout")
    if text is None:
        return None
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,9})?", text):
        raise ApiError.invalid(("X-Request-Timeout", "must be a number of seconds, such as 2.5"))
    return float(text)
