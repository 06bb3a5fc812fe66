"""What one owner can do to crowd others out of a service of ours, for tests and benchmarks.

Each load has a fixed size, and what it holds open is closed when its `with` block ends.
"""

import json
import socket
import threading
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit

import grpc
import psutil
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection_pb2_grpc

from crosslam.wire import codec
from crosslam.wire.access import Envelope
from crosslam.wire.routes import find_route

GREEDY, MODEST = "greedy-0123456789abcdef", "modest-0123456789abcdef"
KEYS = f"greedy:{GREEDY},modest:{MODEST}"


def sweep(rows):
    """A sweep that stores 24 bytes a row, and whose rows.csv has about 50."""
    return {
        "method": "layups:computeStiffness",
        "request": {"layup": {"notation": "20@0/20@-45/20@90/20@45/20@0", "material": {"name": "C24"}}},
        "axes": [{"path": "layup.layers[3].angle_deg", "range": {"start": 0, "stop": 90, "step": 90 / (rows - 1)}}],
        "outputs": ["shear_analogy_kn_m.xz", "shear_analogy_kn_m.yz"],
    }


def record(rows):
    """A test record as CSV, of about 26 bytes a row."""
    lines = (f"{row / 100},{row / 5000},{row / 8000}\n" for row in range(rows))
    return ("Time [s],Force [kN],w [mm]\n" + "".join(lines)).encode()


def encoded(method, request):
    return codec.from_dict(find_route(method).request_type, request).SerializeToString()


def connection(address):
    """A channel with a connection of its own, whose window does not grow: what is not read stays at the server."""
    return grpc.insecure_channel(address, [("grpc.http2.bdp_probe", 0), ("grpc.use_local_subchannel_pool", 1)])


@contextmanager
def grpc_calls(address, method, request, count, key=GREEDY):
    """Calls that have been sent. Those of a download are left unread; the others are futures."""
    route, body, metadata = find_route(method), encoded(method, request), Envelope(key).metadata()
    with connection(address) as channel:
        send = channel.unary_stream(route.grpc_path) if route.streaming else channel.unary_unary(route.grpc_path).future
        calls = [send(body, metadata=metadata) for _ in range(count)]
        yield calls  # gRPC cancels a call to which no reference is left


@contextmanager
def http_calls(url, verb, path, count, body=None, *, declared=None, key=GREEDY):
    """Sockets whose request has been sent, and whose answer is left unread. A `declared` length is never made up."""
    content = b"" if body is None else json.dumps(body).encode()
    head = f"{verb} /v1/{path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n"
    head += f"Content-Length: {declared}\r\nExpect: 100-continue" if declared else f"Content-Length: {len(content)}"
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.socket()) for _ in range(count)]
        for one in sockets:
            one.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            one.connect(("127.0.0.1", urlsplit(url).port))
            one.sendall(f"{head}\r\n\r\n".encode() + content)
        yield sockets


def statuses(sockets):
    """The HTTP status of each socket that has been answered."""
    found = []
    for one in sockets:
        try:
            found.append(int(one.recv(12, socket.MSG_PEEK | socket.MSG_DONTWAIT)[9:]))
        except BlockingIOError:
            continue
    return found


@contextmanager
def silence():
    """Gives a function that makes a stream of requests in which none ever comes."""
    over = threading.Event()

    def requests():
        over.wait(600)
        yield from ()

    try:
        yield requests
    finally:
        over.set()


@contextmanager
def keyless_streams(address, count):
    """As many idle reflection streams as health watches."""
    with connection(address) as channel, silence() as nothing:
        reflect = reflection_pb2_grpc.ServerReflectionStub(channel).ServerReflectionInfo
        watch = health_pb2_grpc.HealthStub(channel).Watch
        streams = [reflect(nothing()) for _ in range(count)]
        watches = [watch(health_pb2.HealthCheckRequest()) for _ in range(count)]
        for one in watches:
            next(one)
        yield streams, watches


def part(serve, word):
    """The process of `crosslam serve` that has this word in its command."""
    return next(child for child in psutil.Process(serve.process.popen.pid).children() if word in child.cmdline())


@contextmanager
def frozen(*processes):
    """The processes and their descendants, stopped by SIGSTOP."""
    family = [member for process in processes for member in (process, *process.children(recursive=True))]
    for member in family:
        member.suspend()
    try:
        yield
    finally:
        for member in family:
            if member.is_running():
                member.resume()
