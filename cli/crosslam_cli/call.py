"""`crosslam call`: send a request file, follow its job, print the result and save its files."""

import base64
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import grpc
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from crosslam.client import Client
from crosslam.wire.channel import service_error
from crosslam.wire.errors import ApiError
from crosslam.wire.files import read_request
from crosslam.wire.paths import from_text, place
from crosslam.wire.routes import Route
from crosslam_cli.display import show
from crosslam_cli.tables import plain

_DOCUMENTS = ("svg", "png", "html", "csv")


class Interrupted(Exception):
    """Ctrl-C, with what to tell the user."""


def assemble(route: Route, file: Path | None, values: list[str], uploads: list[str]) -> dict[str, Any]:
    request = {} if file is None else read_request(sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes())
    for path, text in _pairs(values, "--set"):
        place(request, path, from_text(route.request_type.DESCRIPTOR, path, text))
    for path, name in _pairs(uploads, "--file"):
        place(request, path, Path(name).expanduser().read_bytes())
    return request


def _pairs(arguments: list[str], flag: str) -> Iterator[tuple[str, str]]:
    for argument in arguments:
        path, sign, value = argument.partition("=")
        if not sign:
            raise ApiError.invalid((flag, f"expected FIELD=VALUE; got {argument!r}"))
        yield path, value


@contextmanager
def tls_advice(*, tls: bool) -> Iterator[None]:
    """Name TLS in the error of a call that reached no service, since a failed handshake looks like a closed port."""
    try:
        yield
    except ApiError as error:
        cause = error.__cause__
        if error.status != "UNAVAILABLE" or not isinstance(cause, grpc.RpcError) or service_error(cause):
            raise
        advice = (
            "check that it uses TLS, and that its certificate names this host and is trusted (--service-ca)"
            if tls
            else "if it uses TLS, give --tls or --service-ca"
        )
        raise ApiError(error.code, f"{error.message}; {advice}") from cause


def run(
    client: Client, route: Route, request: dict[str, Any], *, as_json: bool, wait: bool, output: Path | None
) -> None:
    """The result goes to standard output, and all else to standard error."""
    aside = Console(stderr=True, soft_wrap=True)
    if output:
        output.mkdir(parents=True, exist_ok=True)
    # A wait is followed in short steps, which show the progress.
    answer = client.call(route.name, {"timeout": "0s"} | request if wait and route.rpc == "WaitOperation" else request)
    operation = answer if route.response_type.DESCRIPTOR.name == "Operation" else None
    if operation and wait and (route.job_response_type or route.rpc == "WaitOperation"):
        aside.print(plain(operation["name"]))
        operation = _follow(client, operation["name"], aside)
        answer = {name: value for name, value in operation["response"].items() if name != "@type"}
    names = [file["name"] for file in operation["metadata"]["files"]] if operation else []
    if operation and output:
        for name in names:
            _save(output, name, client.download(operation["name"], name), aside)
    elif names:
        aside.print(plain(f"Files: {', '.join(names)}. Pass --output FOLDER to save them."))
    if output:
        for name, content in _documents(answer, ""):
            _save(output, name, iter([content]), aside)
    # Printing comes last, since a pipe that closes early would end the command.
    if as_json:
        print(json.dumps(answer, indent=2))
    else:
        show(Console(), answer)


def _follow(client: Client, name: str, console: Console) -> dict[str, Any]:
    columns = (BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1.0)
        latest: dict[str, Any] = {}

        def update(metadata: dict[str, Any]) -> None:
            latest.update(metadata)
            bar.update(task, completed=metadata["progress"], description=plain(metadata["stage"]).plain)

        resume = f"the job goes on. Follow it with: crosslam call WaitOperation --set name={name}"
        try:
            return client.wait(name, update)
        except KeyboardInterrupt:
            raise Interrupted(f"Interrupted; {resume}") from None
        except ApiError as error:
            if latest.get("state", "").endswith("FAILED"):
                raise ApiError(error.code, f"the job failed ({error.status}): {error}") from None
            if error.status == "UNAVAILABLE":
                raise ApiError(error.code, f"{error.message.rstrip('.')}; {resume}") from None
            raise


def _documents(node: Any, prefix: str) -> Iterator[tuple[str, bytes]]:
    """The pictures and pages inside a response, named by where they stand in it."""
    items = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, value in items:
        stem, _, kind = str(key).rpartition("_")
        if isinstance(value, str) and value and key in ("content", "html") and "filename" in node:
            yield node["filename"], value.encode()
        elif isinstance(value, str) and value and kind in _DOCUMENTS:
            name = f"{prefix}{stem}".rstrip("-") or "result"
            yield f"{name}.{kind}", base64.b64decode(value) if kind == "png" else value.encode()
        else:
            yield from _documents(value, f"{prefix}{key}-")


def _save(folder: Path, name: str, chunks: Iterator[bytes], console: Console) -> None:
    """A download that breaks off leaves no short file that could pass for the whole."""
    target = folder / Path(name).name
    partial = target.with_name(target.name + ".part")
    with partial.open("wb") as file:
        file.writelines(chunks)
    partial.replace(target)
    console.print(plain(f"Saved {target}"))
