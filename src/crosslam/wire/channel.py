"""What the gateway and the client share as users of a gRPC channel."""

from typing import Any

import grpc
from google.rpc import status_pb2

from crosslam.wire import limits
from crosslam.wire.errors import ApiError

STATUS_TRAILER = "grpc-status-details-bin"

# How often a gateway pings each replica.
PING_MS = 1000

_SHARED = (
    ("grpc.max_receive_message_length", 2 * limits.MAX_FILE_REQUEST_BYTES),
    ("grpc.lb_policy_name", "round_robin"),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.dns_min_time_between_resolutions_ms", 2000),
    # A frozen server keeps its connections open, and only an unanswered ping gives it away.
    ("grpc.http2.max_pings_without_data", 0),
)
# A client may be far away, where a ping can queue behind an upload.
OPTIONS = (
    *_SHARED,
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 20_000),
    ("grpc.http2.ping_timeout_ms", 20_000),
)
GATEWAY_OPTIONS = (
    *_SHARED,
    ("grpc.keepalive_time_ms", PING_MS),
    ("grpc.keepalive_timeout_ms", 3000),
    ("grpc.http2.ping_timeout_ms", 3000),
    ("grpc.keepalive_permit_without_calls", 1),
    # Despite its name, this is how long an attempt to connect may take.
    ("grpc.min_reconnect_backoff_ms", 3000),
    # With a window that grows, a download that is left unread would pile up in the gateway.
    ("grpc.http2.bdp_probe", 0),
)


def service_error(error: grpc.RpcError) -> ApiError | None:
    """The service's own answer, or None if the call failed on the way."""
    trailers: Any = error.trailing_metadata() or ()
    for name, value in trailers:
        if name == STATUS_TRAILER:
            return ApiError.from_status(status_pb2.Status.FromString(value))
    return None


def api_error(error: grpc.RpcError, unreachable: str) -> ApiError:
    """The error of a failed call. `unreachable` is the message for a service that did not answer."""
    problem = unreachable if error.code() == grpc.StatusCode.UNAVAILABLE else error.details() or error.code().name
    return service_error(error) or ApiError(error.code().value[0], problem)
