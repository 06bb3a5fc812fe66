"""A private network of Linux namespaces: a node, and pods that it reaches only at their own addresses.

Nothing in it has a route to the machine's own network. It needs no privileges where user namespaces are allowed.
"""

import os
import shutil
import subprocess
import sys

_SEARCH = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/sbin"])
IP = shutil.which("ip", path=_SEARCH)
NODE_ADDRESS = "10.77.0.1"


def why_not():
    """The reason why this machine cannot make such a network, or None."""
    if sys.platform != "linux" or not (IP and shutil.which("unshare") and shutil.which("nsenter")):
        return "needs Linux, with iproute2 and util-linux"
    script = f"{IP} link add name hub type bridge && {IP} link add name a0 type veth peer name b0"
    script += " && mount --bind /dev/null /etc/hosts"
    tried = subprocess.run(["unshare", "-rnm", "sh", "-c", script], capture_output=True, text=True)
    return f"cannot make network namespaces: {tried.stderr.strip()}" if tried.returncode else None


class Namespace:
    """Lives until it is closed, or this process ends. `prefix` runs a command in it."""

    def __init__(self, command):
        holder = [*command, "sh", "-c", "echo; read _"]
        self.holder = subprocess.Popen(holder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.holder.stdout.readline()
        self.prefix = ["nsenter", f"--target={self.holder.pid}", "--user", "--net", "--mount", "--preserve-credentials"]
        self.ip("link set lo up")

    def ip(self, *lines):
        subprocess.run([*self.prefix, IP, "-batch", "-"], input="\n".join(lines) + "\n", text=True, check=True)

    def close(self):
        self.holder.communicate()


class Network:
    """`pods` gives the namespace of each host name, and `addresses` its address. The names resolve everywhere in it."""

    def __init__(self, folder, names):
        self.addresses = {name: f"10.77.0.{number}" for number, name in enumerate(names, 2)}
        hosts = folder / "hosts"
        lines = ["127.0.0.1 localhost", *(f"{address} {name}" for name, address in self.addresses.items())]
        hosts.write_text("\n".join(lines) + "\n")
        self.node = Namespace(["unshare", "--map-root-user", "--net", "--mount"])
        subprocess.run([*self.node.prefix, "mount", "--bind", hosts, "/etc/hosts"], check=True)
        self.node.ip("link add name hub type bridge", f"address add {NODE_ADDRESS}/24 dev hub", "link set hub up")
        self.pods = {}
        for number, (name, address) in enumerate(self.addresses.items()):
            pod = self.pods[name] = Namespace([*self.node.prefix, "unshare", "--net"])
            self.node.ip(
                f"link add name pod{number} type veth peer name eth0 netns {pod.holder.pid}",
                f"link set pod{number} master hub up",
            )
            pod.ip(f"address add {address}/24 dev eth0", "link set eth0 up")

    def close(self):
        for namespace in (*self.pods.values(), self.node):
            namespace.close()
