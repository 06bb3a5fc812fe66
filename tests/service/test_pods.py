"""Each Kubernetes manifest's command, with its own variables and no others, in a network namespace of its own.

The probes come from outside, to the pod's address, as the kubelet's do. Only the path of Redis's volume differs.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.service.requests import SWEEP
from tests.service.test_deployment import MANIFESTS
from tests.support import namespaces
from tests.support.processes import Process, until

KEY = "a-key-for-the-manifest-test"
SECRET = {"api-keys": f"office:{KEY}", "redis-password": "a-password-for-redis"}
CONTAINERS = {
    manifest["metadata"]["name"]: manifest["spec"]["template"]["spec"]["containers"][0]
    for manifest in MANIFESTS
    if "template" in manifest["spec"]
}
WORKERS = ("crosslam-worker", "crosslam-large-worker")
GRPC_PROBE = """
import grpc, sys
from grpc_health.v1 import health_pb2, health_pb2_grpc
answer = health_pb2_grpc.HealthStub(grpc.insecure_channel(sys.argv[1])).Check(health_pb2.HealthCheckRequest(), 5)
sys.exit(answer.status != answer.SERVING)
"""
TCP_PROBE = "import socket, sys; socket.create_connection((sys.argv[1], sys.argv[2]), 5)"
# No proxy of this machine is named in the private network.
PLAIN = {"PATH": os.environ["PATH"]}


class Pods:
    def __init__(self, folder):
        self.folder, self.processes = folder, {}
        self.network = namespaces.Network(folder, CONTAINERS)

    def environment(self, name, secret=SECRET):
        """As in Kubernetes, a value may use those before it."""
        variables = {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"], "HOME": str(self.folder)}
        for variable in CONTAINERS[name].get("env", []):
            if "value" in variable:
                variables[variable["name"]] = expand(variable["value"], variables)
            else:
                variables[variable["name"]] = secret[variable["valueFrom"]["secretKeyRef"]["key"]]
        return variables

    def start(self, name, secret=SECRET):
        container, variables = CONTAINERS[name], self.environment(name, secret)
        command = [expand(word, variables) for word in container["command"] + container.get("args", [])]
        command = [self.folder if word == "/data" else word for word in command]
        prefix = self.network.pods[name].prefix
        self.processes[name] = Process([*prefix, *command], self.folder / f"{name}.log", variables)

    def on_node(self, *command):
        return subprocess.run([*self.network.node.prefix, *command], capture_output=True, text=True, env=PLAIN)

    def curl(self, url, *options):
        return self.on_node("curl", "--silent", "--fail", "--max-time", "70", *options, url)

    def passes(self, name, kind):
        container, address = CONTAINERS[name], self.network.addresses[name]
        probe, ports = container[kind], {port["name"]: port["containerPort"] for port in container["ports"]}
        if request := probe.get("httpGet"):
            ran = self.curl(f"http://{address}:{ports[request['port']]}{request['path']}")
        elif "grpc" in probe:
            ran = self.on_node(sys.executable, "-c", GRPC_PROBE, f"{address}:{probe['grpc']['port']}")
        elif "tcpSocket" in probe:
            ran = self.on_node(sys.executable, "-c", TCP_PROBE, address, str(ports[probe["tcpSocket"]["port"]]))
        else:
            ran = subprocess.run(
                [*self.network.pods[name].prefix, *probe["exec"]["command"]], env=self.environment(name)
            )
        return ran.returncode == 0

    def wait_until_ready(self, name):
        self.processes[name].until(lambda: self.passes(name, "readinessProbe"))

    def post(self, path, body):
        url = f"http://crosslam-gateway:8000/v1/{path}"
        return json.loads(self.curl(url, "-H", f"Authorization: Bearer {KEY}", "-d", json.dumps(body)).stdout)

    def close(self):
        for process in self.processes.values():
            process.kill()
        self.network.close()


def expand(text, variables):
    return re.sub(r"\$\((\w+)\)", lambda match: variables.get(match[1], match[0]), text)


@pytest.fixture(scope="module")
def pods(tmp_path_factory):
    if not (shutil.which("redis-server") and shutil.which("curl")):
        pytest.skip("needs redis-server and curl")
    if reason := namespaces.why_not():
        pytest.skip(reason)
    running = Pods(tmp_path_factory.mktemp("pods"))
    try:
        for name in CONTAINERS:
            running.start(name)
        for name in CONTAINERS:
            running.wait_until_ready(name)
        yield running
    finally:
        running.close()


@pytest.mark.parametrize("name", CONTAINERS)
def test_a_pod_passes_all_its_probes(pods, name):
    for kind in {"startupProbe", "livenessProbe", "readinessProbe"} & set(CONTAINERS[name]):
        until(lambda kind=kind: pods.passes(name, kind), what=kind)


def test_a_job_goes_through_the_pods_and_the_scalers_metric_is_served(pods):
    operation = pods.post("sweeps:run", SWEEP)
    assert pods.post(f"{operation['name']}:wait", {})["response"]["row_count"] == 3
    served = pods.curl("http://crosslam-service:9100/metrics").stdout
    for manifest in MANIFESTS:
        if manifest["kind"] == "HorizontalPodAutoscaler":
            metric = manifest["spec"]["metrics"][0]["external"]["metric"]
            for queue in metric["selector"]["matchExpressions"][0]["values"]:
                assert f'{metric["name"]}{{queue="{queue}",state="waiting"}} 0.0' in served
    assert "crosslam_worker_ready 1.0" in pods.curl("http://crosslam-worker:9100/metrics").stdout


def test_without_redis_workers_are_alive_but_not_ready(pods):
    pods.processes["crosslam-redis"].kill()
    for name in WORKERS:
        until(lambda name=name: not pods.passes(name, "readinessProbe"))
        assert pods.passes(name, "livenessProbe")
    assert pods.passes("crosslam-gateway", "readinessProbe")
    pods.start("crosslam-redis")
    for name in WORKERS:
        pods.wait_until_ready(name)


def test_a_worker_that_cannot_log_in_to_redis_does_not_pass_as_started(pods):
    name = "crosslam-worker"
    assert pods.processes[name].stop() == 0
    pods.processes[name].log_path.unlink()
    pods.start(name, SECRET | {"redis-password": "not-the-password"})

    def gave_its_reason():
        assert not pods.passes(name, "startupProbe")
        return "password" in pods.processes[name].log

    until(gave_its_reason)
    assert not pods.passes(name, "startupProbe")
