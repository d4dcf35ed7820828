"""A real rclpy node through which a test looks at a swarm."""

import shutil
import sys
import threading
from collections import defaultdict

import numpy as np
import pytest
import rclpy
from alpha_centrality_ros.msg import Estimate, State
from rcl_interfaces.srv import GetParameters, SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import qos_profile_sensor_data
from rclpy.signals import SignalHandlerOptions

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.exact.result import from_states
from alpha_centrality_ros.host.middleware import CYCLONE, is_fast_dds, is_installed
from alpha_centrality_ros.swarm.names import namespace

from .processes import wait_for

NODE = [sys.executable, "-m", "alpha_centrality_ros.nodes.main", "centrality"]
needs_cyclone = pytest.mark.skipif(not is_installed(CYCLONE), reason=f"{CYCLONE} is not installed")
needs_fast_dds = pytest.mark.skipif(not is_fast_dds(), reason="the middleware is not Fast DDS")
needs_ros2 = pytest.mark.skipif(
    not shutil.which("ros2"), reason="the ros2 command (ros2cli, launch_ros) is not installed"
)


class Probe:
    def __init__(self, domain):
        self._context = rclpy.Context()
        rclpy.init(
            args=["--ros-args", "--disable-external-lib-logs"],
            context=self._context,
            domain_id=domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        self.node = rclpy.create_node("probe", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._done = False
        self._thread = threading.Thread(target=self._spin, daemon=True)
        self._thread.start()
        self._clients = {}
        self.heard = defaultdict(list)

    def _spin(self):
        while not self._done:
            self._executor.spin_once(timeout_sec=0.1)

    def close(self):
        self._done = True
        self._thread.join()
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()

    def listen(self, kind, topic, qos=qos_profile_sensor_data):
        """The list that the topic's messages are appended to."""
        if topic not in self.heard:
            messages = self.heard[topic]
            self.node.create_subscription(kind, topic, messages.append, qos)
        return self.heard[topic]

    def states(self, robot, qos=qos_profile_sensor_data):
        return self.listen(State, f"/{namespace(robot)}/alpha_centrality/state", qos)

    def newest(self, robots):
        heard = {robot: self.states(robot) for robot in robots}
        return {robot: states[-1] for robot, states in heard.items() if states}

    def wait_until_exact(self, swarm, patience=120):
        """Wait until each robot of `swarm` says that it has settled, on the exact answer."""
        exact = solve(swarm)

        def reached():
            states = self.newest(swarm.names)
            if len(states) < len(swarm.names) or not all(s.settled for s in states.values()):
                return None
            errors = from_states(states, swarm.x0.shape[1], 0, True).errors(exact)
            return states if np.all(errors < 2 * swarm.settings.tolerance) else None

        def details():
            held = {n: (s.status, s.c, list(s.x)) for n, s in self.newest(swarm.names).items()}
            return f"{exact.to_dict()}; the robots hold {held}"

        return wait_for(reached, details, patience)

    def wait_for_estimate(self, namespace, *x):
        heard = self.listen(Estimate, f"{namespace}/alpha_centrality/estimate")
        wait_for(
            lambda: heard and heard[-1].settled and list(heard[-1].x) == pytest.approx(x, 1e-5),
            lambda: f"{x} from {namespace}, which says {heard[-1:]}",
        )

    def call(self, kind, service, request):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
        client = self._clients[service]
        wait_for(client.service_is_ready, service)
        future = client.call_async(request)
        wait_for(future.done, f"the answer of {service}")
        return future.result()

    def get_parameters(self, robot, *names, node="alpha_centrality"):
        service = f"/{robot}/{node}/get_parameters"
        answer = self.call(GetParameters, service, GetParameters.Request(names=names))
        return [parameter_value_to_python(value) for value in answer.values]

    def set_parameters(self, robot, values, node="alpha_centrality"):
        service = f"/{robot}/{node}/set_parameters_atomically"
        parameters = [Parameter(name, value=v).to_parameter_msg() for name, v in values.items()]
        request = SetParametersAtomically.Request(parameters=parameters)
        return self.call(SetParametersAtomically, service, request).result
