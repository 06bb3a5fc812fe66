"""Large answers that their caller does not take. The parts run in this process, with a small bound."""

import asyncio
import json

import pytest

from crosslam.client import ApiError, Client
from crosslam.wire import limits
from crosslam.wire.access import Envelope, Keyring
from crosslam.wire.routes import find_route
from crosslam_cli.in_process import InProcessTransport
from crosslam_gateway.app import create_app
from crosslam_services.dispatcher import Dispatcher
from crosslam_services.jobs.service import Jobs
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.server import GrpcServer
from tests.service.requests import STIFFNESS
from tests.support import crowding
from tests.support.crowding import GREEDY, KEYS, MODEST
from tests.support.processes import free_port, until

METHOD = "layups:batchComputeStiffness"
BATCH = {"requests": [STIFFNESS] * 250}


@pytest.fixture
def dispatcher(tmp_path):
    return Dispatcher(Jobs(JobSettings(redis_url=f"unix://{tmp_path}/none")), Keyring(KEYS), 1000)


def test_over_grpc_they_take_only_their_owners_share(dispatcher, monkeypatch, call):
    size = find_route(METHOD).response_type(**call(METHOD, BATCH)).ByteSize()
    monkeypatch.setattr(limits, "MAX_UNREAD_BYTES", round(2.5 * size))
    address = f"127.0.0.1:{free_port()}"
    server = GrpcServer(dispatcher, address)
    server.start()

    def answered(key):
        with Client(address, api_key=key) as client:
            try:
                return bool(client.call(METHOD, BATCH))
            except ApiError as error:
                if "large answers unread" not in error.message:
                    raise
                return False

    try:
        with crowding.connection(address) as channel:
            send = channel.unary_stream(find_route(METHOD).grpc_path)
            unread = send(crowding.encoded(METHOD, BATCH), metadata=Envelope(GREEDY).metadata())
            unread.initial_metadata()
            assert (answered(GREEDY), answered(MODEST)) == (False, True)
        until(lambda: answered(GREEDY), seconds=30)
    finally:
        server.stop(0).wait(30)


def test_over_rest_they_take_only_their_owners_share(dispatcher, monkeypatch, call):
    size = len(json.dumps(call(METHOD, BATCH), separators=(",", ":")))
    monkeypatch.setattr(limits, "MAX_UNREAD_BYTES", round(2.5 * size))
    app = create_app(InProcessTransport(dispatcher), Keyring(KEYS))

    async def post(key, *, reads):
        """The status, the server's task, and the queue through which the caller can go."""
        events, status = asyncio.Queue(), asyncio.Future()
        events.put_nowait({"type": "http.request", "body": json.dumps(BATCH).encode()})

        async def send(event):
            if "status" in event:
                status.set_result(event["status"])
            elif not reads:
                await asyncio.Future()

        scope = {"type": "http", "method": "POST", "path": f"/v1/{METHOD}", "query_string": b""}
        task = asyncio.create_task(app(scope | {"headers": [(b"x-api-key", key.encode())]}, events.get, send))
        return await status, task, events

    async def run():
        first, task, events = await post(GREEDY, reads=False)
        statuses = [first, (await post(GREEDY, reads=True))[0]]
        other, taken, _ = await post(MODEST, reads=True)
        events.put_nowait({"type": "http.disconnect"})
        await asyncio.gather(task, taken)
        return [*statuses, other, (await post(GREEDY, reads=True))[0]]

    assert asyncio.run(run()) == [200, 429, 200, 200]
