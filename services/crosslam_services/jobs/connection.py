"""A Redis URL and its user's rights, read once for the store and for Celery."""

import inspect
import os
import re
from typing import Any
from urllib.parse import urlsplit

import redis
from redis.backoff import NoBackoff
from redis.connection import SSLConnection, parse_url
from redis.retry import Retry

from crosslam.wire.errors import suggest

_OPTIONS = (
    *("db", "username", "password", "client_name", "health_check_interval", "max_connections", "timeout"),
    *("socket_timeout", "socket_connect_timeout", "socket_keepalive", "socket_read_size", "retry_on_timeout"),
)
_TLS_OPTIONS = tuple(name for name in inspect.signature(SSLConnection).parameters if name.startswith("ssl_"))
# These say how another program that shares the URL wants its replies. The store reads its own in one way.
_IGNORED = ("protocol", "decode_responses", "encoding", "encoding_errors", "legacy_responses")
_PLACE = ("host", "port", "path", "connection_class")

# What store.py and Celery send, beside the commands in store.lua.
_COMMANDS = (
    *("PING", "GET", "HGET", "HMGET", "ZREVRANGEBYSCORE"),
    *("BRPOP", "LPUSH", "RPUSH", "LLEN", "SADD", "SREM", "SMEMBERS", "DEL", "EXISTS"),
)


def url_options(url: str) -> dict[str, Any]:
    """The arguments of a connection. Raises ValueError, which never quotes a password, for what cannot be used."""
    parts, options = urlsplit(url), parse_url(url)  # type: ignore[no-untyped-call]
    if parts.scheme != "unix" and not re.fullmatch(r"/?[0-9]*/?", parts.path):
        raise ValueError("must have a database's number after the port; in a password, write / as %2F")
    for name in options:
        if name in _TLS_OPTIONS and parts.scheme != "rediss":
            raise ValueError(f"has the option {name}, which needs rediss://")
        if name not in (*_OPTIONS, *_TLS_OPTIONS, *_IGNORED, *_PLACE):
            hint = "for TLS, begin it with rediss://" if name == "ssl" else suggest(name, _OPTIONS + _TLS_OPTIONS)
            raise ValueError(f"has the unknown option {name[:50]}; {hint}")
    for name in ("socket_timeout", "socket_connect_timeout", "max_connections"):
        if not 0 < options.get(name, 1) < 1e9:
            raise ValueError(f"must have a {name} above 0")
    if parts.scheme == "rediss":
        # Celery's manual writes CERT_REQUIRED, and that of redis-py "required".
        options["ssl_cert_reqs"] = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
        if options["ssl_cert_reqs"] not in ("required", "optional", "none"):
            raise ValueError("must have required, optional or none as its ssl_cert_reqs")
    for name in ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile"):
        if name in options and not os.access(options[name], os.R_OK):
            raise ValueError(f"has {options[name]} as its {name}, which cannot be read")
    if parts.scheme == "unix":
        options.pop("socket_keepalive", None)
    return {name: value for name, value in options.items() if name not in _IGNORED}


def connect(url: str, timeout_seconds: float) -> Any:
    """A thread-safe client that connects on first use and never retries. The URL's own timeouts win."""
    defaults = {"socket_timeout": timeout_seconds, "socket_connect_timeout": 1.0, "timeout": timeout_seconds}
    options: dict[str, Any] = defaults | url_options(url) | {"protocol": 2, "retry": Retry(NoBackoff(), 0)}
    if "max_connections" in options:
        # A call then waits for a connection, where the usual pool would fail it.
        return redis.Redis.from_pool(redis.BlockingConnectionPool(**options))  # type: ignore[no-untyped-call]
    del options["timeout"]
    return redis.Redis.from_pool(redis.ConnectionPool(max_connections=10_000, **options))


def forbidden_commands(client: Any, script: str, prefix: str) -> list[str]:
    """The commands of `script`, the store and Celery that the client's user may not run on keys under `prefix`."""
    needed = {*_COMMANDS, *re.findall(r"call\('([A-Z]+)'", script)}
    # Redis judges a command as it joins a transaction, if its number of arguments fits. This one is never run. Lua's
    # redis.acl_check_cmd would be shorter, but a wrong number of arguments there crashes Redis 7.0.
    trials = [(name, *[f"{prefix}*"] * count) for name in needed for count in range(4)]
    forbidden, connection = set(), client.connection_pool.get_connection()
    try:
        for name in ("MULTI", "EXEC", "MULTI"):
            connection.send_command(name, check_health=False)
            connection.read_response()
        connection.send_packed_command(connection.pack_commands(trials), check_health=False)
        for name, *_ in trials:
            try:
                connection.read_response()
            except redis.ResponseError as error:
                if isinstance(error, redis.exceptions.NoPermissionError):
                    forbidden.add(name)
    finally:
        connection.disconnect()
        client.connection_pool.release(connection)
    return sorted(forbidden)


def lasting_refusal(error: BaseException | None) -> str:
    """Why Redis will never take this client as it is set up, or nothing if it may only be away for now."""
    text = str(error)[:300]
    if isinstance(error, redis.AuthenticationError):
        return f"Redis refused the user name or password: {text}"
    if isinstance(error, redis.exceptions.NoPermissionError):
        return f"The Redis user lacks a right: {text}"
    if "CERTIFICATE_VERIFY_FAILED" in text:
        return f"Redis's certificate is not trusted; name its authority with ?ssl_ca_certs=FILE. {text}"
    if isinstance(error, redis.ResponseError) and re.search(
        "DB index|unknown command|compiling script|cluster|CLUSTERDOWN|MOVED", text
    ):
        return f"This Redis cannot hold the jobs: {text}"
    return ""
