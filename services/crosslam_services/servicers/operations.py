"""google.longrunning.Operations, and the files of an operation."""

from collections.abc import Iterator

from google.api.httpbody_pb2 import HttpBody
from google.longrunning import operations_pb2 as lro
from google.protobuf.empty_pb2 import Empty

from crosslam.v1 import operations_pb2 as pb
from crosslam.wire.errors import ApiError
from crosslam_services.jobs.service import MAX_WAIT_SECONDS, Jobs, check_deadline
from crosslam_services.registry import Caller, stateful


@stateful(lro.GetOperationRequest)
def get_operation(request: lro.GetOperationRequest, jobs: Jobs, caller: Caller) -> lro.Operation:
    return jobs.get(request.name, caller)


@stateful(lro.ListOperationsRequest)
def list_operations(request: lro.ListOperationsRequest, jobs: Jobs, caller: Caller) -> lro.ListOperationsResponse:
    if request.name not in ("", "operations"):
        raise ApiError.invalid(("name", 'must be empty or "operations"'))
    return jobs.list(caller, request.page_size, request.page_token, request.filter)


def wait_seconds(request: lro.WaitOperationRequest) -> float:
    """How long the request asks to wait."""
    seconds = request.timeout.seconds + request.timeout.nanos / 1e9 if request.HasField("timeout") else MAX_WAIT_SECONDS
    if seconds < 0:
        raise ApiError.invalid(("timeout", f"must be 0 s or more; got {seconds:g} s"))
    return float(seconds)


@stateful(lro.WaitOperationRequest)
def wait_operation(request: lro.WaitOperationRequest, jobs: Jobs, caller: Caller) -> lro.Operation:
    return jobs.wait(request.name, wait_seconds(request), caller)


@stateful(lro.CancelOperationRequest)
def cancel_operation(request: lro.CancelOperationRequest, jobs: Jobs, caller: Caller) -> Empty:
    jobs.cancel(request.name, caller)
    return Empty()


@stateful(lro.DeleteOperationRequest)
def delete_operation(request: lro.DeleteOperationRequest, jobs: Jobs, caller: Caller) -> Empty:
    jobs.delete(request.name, caller)
    return Empty()


@stateful(pb.DownloadOperationFileRequest)
def download_file(request: pb.DownloadOperationFileRequest, jobs: Jobs, caller: Caller) -> Iterator[HttpBody]:
    content_type, pieces = jobs.file(request.name, request.file, caller)
    yield HttpBody(content_type=content_type, data=next(pieces, b""))
    for piece in pieces:
        check_deadline(caller)
        yield HttpBody(data=piece)
