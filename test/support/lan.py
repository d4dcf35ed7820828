"""A private network of namespaces: one for each robot, on a bridge in one more."""

import os
import shutil
import subprocess

import pytest

from .processes import wait_for

HUB = "192.0.2.100"
_HOLD = "mount -t tmpfs tmpfs /dev/shm && ip link set lo up && echo ready && exec sleep 900"
# The robots use ROS's default discovery, which cannot leave these namespaces.
_DEFAULTS = [
    "FASTDDS_DEFAULT_PROFILES_FILE",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "ALPHA_CENTRALITY_LOOPBACK",
    "CYCLONEDDS_URI",
]


def obstacle():
    """Why namespaces cannot be made here, or None."""
    if os.geteuid() != 0:
        return "network namespaces need root"
    for tool in ("ip", "nft", "unshare", "nsenter"):
        if not shutil.which(tool):
            return f"{tool} is not installed"
    done = subprocess.run(["unshare", "-n", "true"], check=False, timeout=30)
    return "this kernel or container refuses unshare -n" if done.returncode else None


needed = pytest.mark.skipif(bool(obstacle()), reason=str(obstacle()))
needs_server = pytest.mark.skipif(
    not shutil.which("fast-discovery-server"), reason="no fast-discovery-server"
)


class Lan:
    """The hub reaches every robot without faults, so a test can watch from there."""

    def __init__(self, start, names):
        self._start = start
        self.addresses = {name: f"192.0.2.{n + 1}" for n, name in enumerate(names)}
        # A /dev/shm each, or Fast DDS could go round the packet filters.
        self._holders = {
            name: start("unshare", "-n", "-m", "sh", "-c", _HOLD, limit=900)
            for name in ("hub", *names)
        }
        wait_for(lambda: all("ready" in one.out for one in self._holders.values()), "namespaces")
        self._run("hub", "ip -batch -", f"link add lan type bridge mcast_snooping 0\n{_up(HUB)}")
        for place, (name, address) in enumerate(self.addresses.items()):
            cable = f"link add p{place} type veth peer name lan netns {self._holders[name].pid}"
            self._run("hub", "ip -batch -", f"{cable}\nlink set p{place} master lan up\n")
            self._run(name, "ip -batch -", _up(address))

    def _enter(self, name):
        return ["nsenter", "-t", str(self._holders[name].pid), "-n", "-m"]

    def _run(self, name, command, text):
        subprocess.run(
            self._enter(name) + command.split(), input=text.encode(), check=True, timeout=30
        )

    def start(self, name, *command, **environment):
        unset = [word for one in _DEFAULTS if one not in environment for word in ("-u", one)]
        environment = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", **environment}
        command = (*self._enter(name), "env", *unset, *command)
        return self._start(*command, environment=environment, limit=900)

    def discovery_server(self):
        """Start one in the hub, and give the variable for its clients."""
        # This is what `fastdds discovery` runs. From Fast DDS 3 on, 42 is its number for a server.
        usage = self._start("fast-discovery-server", "--help").finish()
        role = ["42"] if "command index" in usage.out + usage.err else ["-i", "0"]
        self.start("hub", "fast-discovery-server", *role, "-l", HUB, "-p", "11811")
        return {"ROS_DISCOVERY_SERVER": f"{HUB}:11811"}

    def move(self, name, address=None):
        """Take a robot's address away, as when its Wi-Fi is down, and give it this one."""
        self._run(name, "ip -batch -", "addr flush dev lan\nlink set lan down\n")
        if address:
            self.addresses[name] = address
            self._run(name, "ip -batch -", _up(address))

    def spoil(self, loss=0, multicast=True, apart=(), cuts=()):
        """Replace the faults. The robots in `apart` reach only each other, and `cuts` are pairs."""
        for name in self.addresses:
            rules = [] if multicast else ["ip daddr 224.0.0.0/4 drop"]
            for other, address in self.addresses.items():
                if other != name:
                    cut = (name in apart) != (other in apart) or {name, other} in map(set, cuts)
                    percent = 100 if cut else loss
                    chance = "" if percent == 100 else f"numgen random mod 100 < {percent}"
                    rules += [f"ip saddr {address} {chance} counter drop"] if percent else []
            chain = "\n".join(["type filter hook input priority 0;", *rules])
            self._run(
                name, "nft -f -", f"flush ruleset\ntable ip t {{ chain c {{ {chain}\n}}\n}}\n"
            )

    def dropped(self, name):
        """How many packets from other robots the present faults have cost this one."""
        command = [*self._enter(name), "nft", "list", "ruleset"]
        words = subprocess.check_output(command, text=True, timeout=30).split()
        return sum(int(words[n + 1]) for n, word in enumerate(words) if word == "packets")


def _up(address):
    return f"addr add {address}/24 dev lan\nlink set lan up\nroute add 224.0.0.0/4 dev lan\n"
