"""What callers without a key can make a service read. The server runs in this process."""

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2

from crosslam.wire.access import Keyring
from crosslam_services import open_services
from crosslam_services.dispatcher import Dispatcher
from crosslam_services.jobs.service import Jobs
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.server import GrpcServer
from tests.support import crowding
from tests.support.processes import free_port, until

CHECK, WATCH = "/grpc.health.v1.Health/Check", "/grpc.health.v1.Health/Watch"
REFLECT = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
QUESTIONS = {
    CHECK: b"",
    WATCH: b"",
    REFLECT: reflection_pb2.ServerReflectionRequest(list_services="").SerializeToString(),
}


@pytest.fixture(scope="module")
def channel(tmp_path_factory):
    jobs = Jobs(JobSettings(redis_url=f"unix://{tmp_path_factory.mktemp('open')}/none"))
    address = f"127.0.0.1:{free_port()}"
    server = GrpcServer(Dispatcher(jobs, Keyring(crowding.KEYS), 1000), address)
    server.start()
    with crowding.connection(address) as channel:
        yield channel
    server.stop(0).wait(30)


@pytest.mark.parametrize("path", QUESTIONS)
def test_only_a_few_unfinished_requests_stay_open_and_a_newcomer_is_answered(channel, path):
    with crowding.silence() as nothing:
        calls = [channel.stream_stream(path)(nothing()) for _ in range(3 * open_services.MAX_READS)]
        until(lambda: sum(not call.done() for call in calls) == open_services.MAX_READS, seconds=30)
        assert {call.code() for call in calls if call.done()} == {grpc.StatusCode.UNAVAILABLE}
        calls.append(channel.unary_stream(path)(QUESTIONS[path], timeout=30))
        assert next(calls[-1])
        for call in calls:
            call.cancel()


@pytest.mark.parametrize("path", QUESTIONS)
@pytest.mark.parametrize(
    ("content", "says"), [(bytes(1_000_000), "over 4096 bytes"), (b"\xff", "is not a")], ids=["long", "garbled"]
)
def test_a_long_or_garbled_request_is_refused(channel, path, content, says):
    call = channel.unary_stream(path)(content, timeout=30)
    assert call.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert says in call.details()


def test_a_burst_of_proper_checks_is_answered_whole(channel):
    check = health_pb2_grpc.HealthStub(channel).Check.future
    calls = [check(health_pb2.HealthCheckRequest(), timeout=60) for _ in range(300)]
    assert {call.result().status for call in calls} == {health_pb2.HealthCheckResponse.SERVING}
