"""A multipart form is read whole or refused. RFC 2046, 5.1.1, ends one with CRLF, the boundary and two hyphens."""

import asyncio

import pytest

from crosslam.wire.errors import ApiError
from crosslam.wire.routes import find_route
from crosslam_gateway.requests import Head, message_from

MODEL = b'--x\r\nContent-Disposition: form-data; name="model"; filename="a.ifc"\r\n\r\nISO-10303-21;\r\n'
REQUEST = b'--x\r\nContent-Disposition: form-data; name="request"\r\n\r\n{"material": {"name": "C16"}}\r\n'


def read(body):
    head = Head("multipart/form-data; boundary=x", b"", {})
    return asyncio.run(message_from(find_route("ifcModels:analyze"), head, body))


@pytest.mark.parametrize("end", [b"--x--", b"--x--\r\n", b"--x--\n", b"--x--\r\n\r\n"])
def test_a_closed_form_gives_all_its_parts(end):
    message = read(MODEL + REQUEST + end)
    assert (message.model, message.material.name) == (b"ISO-10303-21;", "C16")


@pytest.mark.parametrize("form", [MODEL + REQUEST + b"--x--", REQUEST + MODEL + b"--x--"], ids=["request", "file"])
def test_a_form_cut_anywhere_is_refused_rather_than_read_without_its_last_part(form):
    for length in range(len(form)):
        with pytest.raises(ApiError, match="the multipart form cannot be read"):
            read(form[:length])


def test_a_closing_boundary_after_a_bare_line_feed_is_refused_with_the_remedy():
    with pytest.raises(ApiError, match="CRLF"):
        read(MODEL + REQUEST.removesuffix(b"\r\n") + b"\n--x--\n")
