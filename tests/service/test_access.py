"""Keys, TLS, request rates, and the guards against browsers and accidental exposure."""

import ssl
import stat
import subprocess

import httpx
import psutil
import pytest
import trustme
from pydantic import ValidationError

from crosslam.client import ApiError, Client
from crosslam.wire.access import Keyring
from crosslam_cli.settings import Settings
from crosslam_services.jobs.settings import JobSettings
from crosslam_services.rates import RateLimit
from tests.service.requests import STIFFNESS, SWEEP
from tests.support.processes import CROSSLAM, Process, Serve, environment, free_port, listening

METHOD = "layups:computeStiffness"
KEYS = {name: f"{name}-0123456789abcdef" for name in ("office", "lab", "script")}
ORIGIN = "https://tools.example"


@pytest.fixture(scope="module")
def secured(tmp_path_factory):
    folder = tmp_path_factory.mktemp("secured")
    authority = trustme.CA()
    certificate = authority.issue_cert("127.0.0.1")
    authority.cert_pem.write_to_path(folder / "ca.pem")
    certificate.cert_chain_pems[0].write_to_path(folder / "cert.pem")
    certificate.private_key_pem.write_to_path(folder / "key.pem")
    (folder / "keys").write_text("# owner:key\n" + "".join(f"{name}:{key}\n" for name, key in KEYS.items()))
    tls = {"tls_cert": folder / "cert.pem", "tls_key": folder / "key.pem"}
    with Serve(folder, api_keys_file=folder / "keys", cors_origins=ORIGIN, requests_per_second=10, **tls) as running:
        running.ca = folder / "ca.pem"
        yield running


def rest(secured, key=""):
    return httpx.Client(
        base_url=secured.url.replace("http", "https"),
        headers={"Authorization": f"Bearer {key}"} if key else {},
        verify=ssl.create_default_context(cafile=secured.ca),
        trust_env=False,
        timeout=90,
    )


@pytest.mark.parametrize("key", ["", "not-one-of-the-keys"])
def test_both_transports_need_a_key(secured, key):
    with rest(secured, key) as http:
        answer = http.post(f"/v1/{METHOD}", json=STIFFNESS)
        assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer")
        assert http.get("/healthz").status_code == 200
    with Client(secured.address, api_key=key, tls=secured.ca) as client:
        with pytest.raises(ApiError) as refused:
            client.call(METHOD, STIFFNESS)
        assert refused.value.status == "UNAUTHENTICATED"
        with pytest.raises(ApiError, match="API key"):
            list(client.download("operations/0", "rows.csv"))


def test_plain_text_is_not_served_beside_tls(secured):
    with pytest.raises(httpx.TransportError):
        secured.http.get("/healthz")
    with pytest.raises(ApiError, match="no crosslam service answers"):
        secured.grpc.call(METHOD, STIFFNESS)


@pytest.mark.parametrize(
    ("flags", "advice"), [([], "give --tls or --service-ca"), (["--tls"], "is trusted (--service-ca)")]
)
def test_the_command_names_tls_when_the_handshake_fails(secured, flags, advice):
    command = [*CROSSLAM, "call", "materials", "--service-address", secured.address, *flags]
    ended = subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=120)
    assert ended.returncode == 1
    assert advice in ended.stderr


def test_each_key_sees_only_its_own_operations(secured):
    with Client(secured.address, api_key=KEYS["office"], tls=secured.ca) as office, rest(secured, KEYS["lab"]) as lab:
        name = office.call("sweeps:run", SWEEP | {"request_id": "same"})["name"]
        office.wait(name)
        assert lab.get("/v1/operations").json()["operations"] == []
        for verb, suffix in [
            ("GET", ""),
            ("GET", "/rows"),
            ("GET", "/files/rows.csv"),
            ("POST", ":wait"),
            ("POST", ":cancel"),
            ("DELETE", ""),
        ]:
            assert lab.request(verb, f"/v1/{name}{suffix}").status_code == 404
        assert lab.post("/v1/sweeps:run", json=SWEEP | {"request_id": "same"}).json()["name"] != name
        assert [operation["name"] for operation in office.call("operations")["operations"]] == [name]


def test_request_rate_is_limited_per_key(secured):
    with rest(secured, KEYS["script"]) as script, rest(secured, KEYS["office"]) as office:
        answers = (script.post(f"/v1/{METHOD}", json=STIFFNESS) for _ in range(500))
        refused = next(answer for answer in answers if answer.status_code != 200)
        assert (refused.status_code, refused.headers["retry-after"]) == (429, "1")
        assert "request rate limit of 10 per second" in refused.text
        assert office.post(f"/v1/{METHOD}", json=STIFFNESS).status_code == 200


def test_rate_limit_refills_with_time():
    now = [0.0]
    limit = RateLimit(5, clock=lambda: now[0])
    for _ in range(10):
        limit.admit("office")
    with pytest.raises(ApiError) as refused:
        limit.admit("office")
    assert refused.value.retry_after == pytest.approx(0.2)
    now[0] = 0.2
    limit.admit("office")


def test_separate_gateway_reaches_a_service_over_tls(secured, tmp_path):
    port = free_port()
    flags = ["--http-port", port, "--service-address", secured.address, "--service-ca", secured.ca]
    gateway = Process([*CROSSLAM, "gateway", *flags], tmp_path / "gateway.log", environment())
    try:
        gateway.until(lambda: listening(port))
        url = f"http://127.0.0.1:{port}/v1/materials/C24"
        assert httpx.get(url, trust_env=False, timeout=60).status_code == 401
        assert httpx.get(url, headers={"X-API-Key": KEYS["lab"]}, trust_env=False).status_code == 200
    finally:
        gateway.kill()


def test_cors_is_open_only_to_the_named_origin(secured):
    with rest(secured, KEYS["lab"]) as http:
        asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        allowed = http.options(f"/v1/{METHOD}", headers=asking | {"Origin": ORIGIN})
        assert allowed.headers["access-control-allow-origin"] == ORIGIN
        assert http.post(f"/v1/{METHOD}", json=STIFFNESS, headers={"Origin": ORIGIN}).status_code == 200
        assert (
            http.post(f"/v1/{METHOD}", json=STIFFNESS, headers={"Origin": "https://other.example"}).status_code == 403
        )


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Origin": "http://127.0.0.1:1"},
        {"Host": "rebound.example", "Origin": "http://rebound.example", "Sec-Fetch-Site": "same-origin"},
    ],
)
def test_a_foreign_page_cannot_drive_the_local_service(server, headers):
    for answer in (
        server.http.post("/v1/sweeps:run", json=SWEEP, headers=headers),
        server.http.get("/v1/operations", headers=headers),
    ):
        assert answer.status_code == 403
        assert "access-control-allow-origin" not in answer.headers


def test_our_own_page_can(server):
    assert server.http.post(f"/v1/{METHOD}", json=STIFFNESS, headers={"Origin": server.url}).status_code == 200


def test_embedded_redis_has_no_port_and_a_private_folder(server):
    open_ports = {
        (connection.laddr.ip.removeprefix("::ffff:"), connection.laddr.port)
        for process in server.process.descendants()
        for connection in process.net_connections("inet")
        if connection.status == psutil.CONN_LISTEN
    }
    assert open_ports == {("127.0.0.1", server.http_port), ("127.0.0.1", server.grpc_port)}
    assert stat.S_IMODE(server.data_dir.stat().st_mode) == 0o700


@pytest.mark.parametrize("command", ["serve", "gateway", "service"])
def test_listening_beyond_loopback_without_keys_is_refused(command, tmp_path):
    env = environment(data_dir=tmp_path, redis_url=f"unix://{tmp_path}/none.sock")
    ended = subprocess.run(
        [*CROSSLAM, command, "--host", "0.0.0.0"], env=env, capture_output=True, text=True, timeout=90
    )
    assert ended.returncode == 1
    assert "--allow-unauthenticated" in ended.stderr


def test_the_flag_or_a_key_permits_it():
    assert not Settings(host="0.0.0.0", allow_unauthenticated=True).keyring()
    assert Settings(host="0.0.0.0", api_keys=f"lab:{KEYS['lab']}").keyring().owner(KEYS["lab"]) == "lab"


@pytest.mark.parametrize("text", ["lab:short", KEYS["lab"], f"a:{KEYS['lab']},b:{KEYS['lab']}"])
def test_bad_keys_are_refused_without_being_printed(text):
    with pytest.raises(ValueError, match="API key") as refused:
        Keyring(text)
    assert KEYS["lab"] not in str(refused.value)


def test_a_redis_password_that_breaks_its_url_is_not_quoted():
    with pytest.raises(ValidationError) as refusal:
        JobSettings(redis_url="redis://:secret/word@127.0.0.1:1/0")
    (problem,) = refusal.value.errors()
    assert "%2F" in problem["msg"]
    assert "secret" not in problem["msg"]
