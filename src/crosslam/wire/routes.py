"""The table of RPCs and their REST routes, read from the descriptors."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from google.api import annotations_pb2
from google.longrunning import operations_proto_pb2
from google.protobuf import message_factory
from google.protobuf.message import Message
from google.rpc import code_pb2

from crosslam.wire import schema
from crosslam.wire.errors import ApiError, suggest

# The standard Operations service is not ours to annotate, and has no route for waiting.
_OPERATIONS = {
    "ListOperations": ("GET", "/v1/operations", "Lists your operations, newest first, in pages."),
    "GetOperation": ("GET", "/v1/{name=operations/*}", "Gives an operation's progress, and its result once done."),
    "DeleteOperation": ("DELETE", "/v1/{name=operations/*}", "Deletes an operation with its result and files."),
    "CancelOperation": ("POST", "/v1/{name=operations/*}:cancel", "Stops an operation that is not done yet."),
    "WaitOperation": (
        "POST",
        "/v1/{name=operations/*}:wait",
        "Gives an operation once it is done, or as it stands when the timeout ends.",
    ),
}
OPERATIONS_SERVICE = "google.longrunning.Operations"
_VARIABLE = re.compile(r"\{(\w+)(?:=(\w+/)\*)?\}")


@dataclass(frozen=True, eq=False)
class Route:
    """One RPC. `template` is its google.api.http path."""

    service: str
    rpc: str
    http_method: str
    template: str
    description: str
    request_type: type[Message]
    response_type: type[Message]
    job_response_type: type[Message] | None
    streaming: bool

    @cached_property
    def name(self) -> str:
        """What users call it: the path after /v1/, or the RPC's name where the path has variables."""
        return self.rpc if self.bindings else self.template.removeprefix("/v1/")

    @cached_property
    def summary(self) -> str:
        """The first sentence of the description."""
        return re.split(r"(?<!\beq)(?<!\bch)\.\s", " ".join(self.description.split()))[0].rstrip(".")

    @cached_property
    def grpc_path(self) -> str:
        """The method's path in gRPC: "/package.Service/Rpc"."""
        return f"/{self.service}/{self.rpc}"

    @cached_property
    def path(self) -> str:
        """The REST path, with `{name=operations/*}` written as `operations/{id}`."""
        return _VARIABLE.sub(lambda match: f"{match[2]}{{id}}" if match[2] else match[0], self.template)

    @cached_property
    def bindings(self) -> dict[str, tuple[str, str]]:
        """For each variable of `path`, the request field it fills and the prefix that the field's value has."""
        return {"id" if prefix else field: (field, prefix) for field, prefix in _VARIABLE.findall(self.template)}

    @cached_property
    def takes_files(self) -> bool:
        """Whether the request has a field of bytes, at any depth."""
        messages = schema.reachable(self.request_type.DESCRIPTOR).values()
        return any(field.type == field.TYPE_BYTES for message in messages for field in message.fields)


def _route(method: Any, http_method: str, template: str, description: str) -> Route:
    service = method.containing_service
    result = method.GetOptions().Extensions[operations_proto_pb2.operation_info].response_type
    if result:
        result = service.file.pool.FindMessageTypeByName(result if "." in result else f"crosslam.v1.{result}")
    return Route(
        service=service.full_name,
        rpc=method.name,
        http_method=http_method,
        template=template,
        description=description,
        request_type=message_factory.GetMessageClass(method.input_type),
        response_type=message_factory.GetMessageClass(method.output_type),
        job_response_type=message_factory.GetMessageClass(result) if result else None,
        streaming=method.server_streaming,
    )


@cache
def routes() -> tuple[Route, ...]:
    """Every RPC of the protos and of the operations service, with its REST verb and path."""
    found = []
    for file in schema.files():
        for service in file.services_by_name.values():
            for method in service.methods:
                rule = method.GetOptions().Extensions[annotations_pb2.http]
                verb = rule.WhichOneof("pattern")
                found.append(_route(method, verb.upper(), getattr(rule, verb), schema.comment(method.full_name)))
    operations = operations_proto_pb2.DESCRIPTOR.services_by_name["Operations"].methods_by_name
    return (*found, *(_route(operations[rpc], *mapping) for rpc, mapping in _OPERATIONS.items()))


@cache
def _by_name() -> dict[str, Route]:
    return {name: route for route in routes() for name in (route.name, route.rpc)}


def find_route(name: str) -> Route:
    """The route called `layups:computeStiffness`, `/v1/layups:computeStiffness` or `ComputeStiffness`."""
    route = _by_name().get(name.removeprefix("/v1/"))
    if route is None:
        hint = suggest(name, (route.name for route in routes()))
        raise ApiError(code_pb2.NOT_FOUND, f"no method {name[:100]!r}; {hint}")
    return route
