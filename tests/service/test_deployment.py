"""The deployment files against their schemas, and the compose file's own commands run as processes."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from functools import partial
from pathlib import Path

import httpx
import kubernetes_validate
import pytest
import yaml

from crosslam_cli.settings import Settings
from crosslam_services.jobs.routing import QUEUES
from crosslam_services.jobs.settings import JobSettings
from tests.service.requests import STIFFNESS, SWEEP
from tests.support.processes import CROSSLAM, Process, Service, environment, listening, until

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"
MANIFESTS = [
    document
    for name in yaml.safe_load((ROOT / "deploy/kubernetes/kustomization.yaml").read_text())["resources"]
    for document in yaml.safe_load_all((ROOT / "deploy/kubernetes" / name).read_text())
]
MANIFESTS += yaml.safe_load_all((ROOT / "deploy/kubernetes/large-machines/worker.yaml").read_text())
PODS = [manifest["spec"]["template"]["spec"] for manifest in MANIFESTS if "template" in manifest["spec"]]
KEY = "a-key-for-the-compose-test"


def test_compose_file_meets_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


@pytest.mark.parametrize(
    "manifest", MANIFESTS, ids=lambda manifest: f"{manifest['kind']}-{manifest['metadata']['name']}"
)
def test_manifest_meets_the_kubernetes_schema(manifest):
    assert kubernetes_validate.validate(manifest, "1.32", strict=True) == "1.32"


def test_every_pod_is_probed_and_not_root():
    assert len(PODS) == 5
    for pod in PODS:
        assert pod["securityContext"]["runAsNonRoot"]
        assert all("livenessProbe" in container for container in pod["containers"])


def test_deployments_name_only_settings_that_exist():
    known = {f"CROSSLAM_{name.upper()}" for name in Settings.model_fields | JobSettings.model_fields}
    used = set(re.findall(r"CROSSLAM_[A-Z_]+", COMPOSE.read_text() + json.dumps(MANIFESTS)))
    assert used
    assert used <= known


def test_image_is_not_root_and_copies_all_that_the_wheel_needs():
    text = (ROOT / "deploy/Dockerfile").read_text()
    assert re.findall(r"^USER (\S+)", text, re.MULTILINE) == ["10001"]
    copied = {name for line in re.findall(r"^COPY (?!--)(.*) \S+$", text, re.MULTILINE) for name in line.split()}
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert {Path(path).parts[0] for path in [*wheel["packages"], *wheel["force-include"]]} <= copied
    assert all((ROOT / name).exists() for name in copied)


def test_image_declares_the_data_folder_as_a_volume(monkeypatch):
    monkeypatch.setenv("HOME", "/home/crosslam")
    for name in ("XDG_DATA_HOME", "CROSSLAM_DATA_DIR"):
        monkeypatch.delenv(name, raising=False)
    volumes = re.findall(r"^VOLUME (\S+)", (ROOT / "deploy/Dockerfile").read_text(), re.MULTILINE)
    assert volumes == [str(Settings().data_dir)]


def test_compose_limits_and_checks_every_container_and_has_fixed_ports():
    text = re.sub(r"\$\{\w+:[-?]([^}]*)\}", r"\1", COMPOSE.read_text())
    services = yaml.safe_load(text)["services"].values()
    assert all("mem_limit" in service and "test" in service["healthcheck"] for service in services)
    published = {
        port: service.get("deploy", {}).get("replicas", 1) for service in services for port in service.get("ports", [])
    }
    assert published == {"127.0.0.1:8000:8000": 1, "127.0.0.1:50051:50051": 1}


def test_each_kind_of_worker_has_room_for_two_jobs_and_scales_by_the_queues_that_it_takes():
    named = {(manifest["kind"], manifest["metadata"]["name"]): manifest["spec"] for manifest in MANIFESTS}
    for name in ("crosslam-worker", "crosslam-large-worker"):
        (container,) = named["Deployment", name]["template"]["spec"]["containers"]
        variables = {variable["name"]: variable.get("value") for variable in container["env"]}
        job_mb = float(variables.get("CROSSLAM_MAX_JOB_MEMORY_MB", JobSettings().max_job_memory_mb))
        assert int(container["resources"]["limits"]["memory"].removesuffix("Gi")) * 2**30 > (2 * job_mb + 500) * 1e6
        scaler = named["HorizontalPodAutoscaler", name]
        assert scaler["scaleTargetRef"]["name"] == name
        (selector,) = scaler["metrics"][0]["external"]["metric"]["selector"]["matchExpressions"]
        assert ",".join(selector["values"]) == variables.get("CROSSLAM_QUEUES", ",".join(QUEUES))


def test_the_component_for_large_machines_patches_places_that_exist():
    component = yaml.safe_load((ROOT / "deploy/kubernetes/large-machines/kustomization.yaml").read_text())
    named = {(manifest["kind"], manifest["metadata"]["name"]): manifest for manifest in MANIFESTS}
    for patch in component["patches"]:
        (change,) = yaml.safe_load(patch["patch"])
        place = named[patch["target"]["kind"], patch["target"]["name"]]
        for step in change["path"].removesuffix("/-").split("/")[1:]:
            place = place[int(step) if step.isdigit() else step]
        assert isinstance(place, list)


class Composed(Service):
    """Each container of the compose file as a process with a loopback address of its own.

    Only what an engine would supply differs: the addresses behind names, and the volume's path.
    """

    def __init__(self, folder):
        given = {"CROSSLAM_API_KEYS": f"office:{KEY}", "REDIS_PASSWORD": "a-password-for-redis"}
        text = re.sub(r"\$\{(\w+):[-?]([^}]*)\}", lambda match: given.get(match[1], match[2]), COMPOSE.read_text())
        self.services = yaml.safe_load(text)["services"]
        addresses = (f"127.{os.getpid() % 200 + 20}.{os.getpid() // 200 % 250}.{last}" for last in range(2, 250))
        self.hosts = {
            name: [next(addresses) for _ in range(service.get("deploy", {}).get("replicas", 1))]
            for name, service in self.services.items()
        }
        self.processes = {name: [self._start(name, host, folder) for host in self.hosts[name]] for name in self.hosts}
        self.connect(f"http://{self.hosts['gateway'][0]}:8000", f"{self.hosts['service'][0]}:50051", KEY)

    def environment(self, name, host):
        replicas = ",".join(f"{replica}:50051" for replica in self.hosts["service"])
        names = {"0.0.0.0": host, "@redis:": f"@{self.hosts['redis'][0]}:", "dns:///service:50051": f"ipv4:{replicas}"}
        text = json.dumps(self.services[name].get("environment", {}))
        for written, resolved in names.items():
            text = text.replace(written, resolved)
        return environment() | json.loads(text)

    def _start(self, name, host, folder):
        program, *arguments = [folder if part == "/data" else part for part in self.services[name]["command"]]
        command = [*CROSSLAM, *arguments] if program == "crosslam" else [program, *arguments, "--bind", host]
        return Process(command, folder / f"{name}-{host}.log", self.environment(name, host))

    def close(self):
        for replicas in self.processes.values():
            for process in replicas:
                process.kill()


@pytest.fixture(scope="module")
def composed(tmp_path_factory):
    if sys.platform != "linux" or not shutil.which("redis-server"):
        pytest.skip("needs Linux's range of loopback addresses, and redis-server")
    with Composed(tmp_path_factory.mktemp("compose")) as running:
        for process, host in zip(running.processes["service"], running.hosts["service"], strict=True):
            process.until(lambda host=host: listening(9100, host))
        for process in running.processes["worker"]:
            process.until(lambda process=process: "worker ready" in process.log)
        running.processes["gateway"][0].until(running.ready)
        yield running


def entries(process):
    """Every line of the log must be JSON."""
    return [json.loads(line) for line in process.log.splitlines()]


def test_composed_service_spreads_calls_over_both_replicas(composed):
    assert [len(composed.processes[name]) for name in ("service", "worker")] == [2, 2]
    expected = composed.grpc.call("layups:computeStiffness", STIFFNESS)
    for replica in composed.processes["service"]:

        def served(replica=replica):
            answer = composed.http.post(
                "/v1/layups:computeStiffness", json=STIFFNESS, headers={"X-Request-Id": "spread"}
            )
            assert answer.json() == expected
            return '"spread"' in replica.log

        replica.until(served)
    assert httpx.get(f"{composed.url}/v1/materials", trust_env=False).status_code == 401


def exits_with_0(command, env):
    return subprocess.run(command, env=env, capture_output=True).returncode == 0


def test_health_checks_of_the_compose_file_pass(composed):
    for name in ("gateway", "service", "grpc", "worker"):
        _, _, *arguments = composed.services[name]["healthcheck"]["test"]
        env = composed.environment(name, composed.hosts[name][0])
        assert until(partial(exits_with_0, [sys.executable, *arguments], env)), name


def test_request_id_follows_a_job_through_every_log(composed):
    answer = composed.http.post("/v1/sweeps:run", json=SWEEP, headers={"X-Request-Id": "floor-17"})
    assert answer.headers["x-request-id"] == "floor-17"
    operation = composed.finish(answer.json())
    assert operation["response"]["row_count"] == 3
    assert len(composed.http.get(f"/v1/{operation['name']}/files/rows.csv").text.splitlines()) == 4
    for name in ("gateway", "service", "worker"):
        logged = [entry for process in composed.processes[name] for entry in entries(process)]
        assert any(entry.get("trace_id") == "floor-17" for entry in logged), name
        assert KEY not in json.dumps(logged)


def test_metrics_give_latency_queue_depth_and_attempts(composed):
    composed.finish(composed.post("sweeps:run", SWEEP))
    assert 'crosslam_http_request_seconds_count{method="sweeps:run",status="200"}' in composed.http.get("/metrics").text
    text = httpx.get(f"http://{composed.hosts['service'][0]}:9100/metrics", trust_env=False).text
    assert "crosslam_queue_depth 0.0" in text
    assert 'crosslam_queue_tasks{queue="solids",state="waiting"} 0.0' in text
    assert "crosslam_grpc_request_seconds_bucket" in text
    assert float(re.search(r"^crosslam_job_attempts_total (\S+)", text, re.MULTILINE)[1]) >= 1


def test_deadline_is_passed_on_to_the_service(composed):
    answer = composed.http.post("/v1/layups:computeStiffness", json=STIFFNESS, headers={"X-Request-Timeout": "0"})
    assert (answer.status_code, answer.json()["error"]["status"]) == (504, "DEADLINE_EXCEEDED")


def test_calculations_go_on_without_redis_and_without_one_replica(composed):
    composed.processes["redis"][0].kill()
    composed.processes["service"][1].kill()
    for _ in range(6):
        assert composed.post("layups:computeStiffness", STIFFNESS)["thickness_mm"] == 100
    refused = composed.http.post("/v1/sweeps:run", json=SWEEP)
    assert (refused.status_code, refused.json()["error"]["status"]) == (503, "UNAVAILABLE")
    gateway = composed.processes["gateway"][0]
    gateway.until(lambda: not composed.ready())
    ready = composed.http.get("/readyz")
    assert (ready.status_code, ready.json()) == (200, {"calculations": True, "jobs": False})
    _, _, *check = composed.services["worker"]["healthcheck"]["test"]
    env = composed.environment("worker", composed.hosts["worker"][0])
    until(lambda: not exits_with_0([sys.executable, *check], env))


def test_every_part_ends_cleanly_on_sigterm(composed):
    for name in ("gateway", "service", "worker"):
        assert composed.processes[name][0].stop() == 0, name
