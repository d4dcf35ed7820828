"""Real nodes on ordinary sensor topics."""

import json
import math
import sys

import pytest
from alpha_centrality_ros.msg import Estimate
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PointStamped
from rclpy.qos import qos_profile_sensor_data
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import Imu, Temperature
from std_msgs.msg import Bool, Float32, Float64MultiArray, Header

from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.interface.sensor_messages import Converter, message_class
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.nodes.runtime.intake import LATCHED
from alpha_centrality_ros.protocol.inputs import Input
from support.cli import cli, refusal
from support.probe import NODE
from support.processes import wait_for
from support.swarms import ROOT, write

HEAT = {"topic": "temperature", "type": "sensor_msgs/msg/Temperature", "field": "temperature"}
TARGET = {"topic": "seen", "type": "geometry_msgs/PointStamped", "field": ["point.x", "point.y"]}


class Rig:
    """A ring of equally central robots in one process, and sensors that the test feeds."""

    def __init__(self, start, probe, folder, names, **inputs):
        links = [[one, names[n - 1]] for n, one in enumerate(names)]
        swarm = {"rate": 20, "mixing": "accelerated", "inputs": inputs, "links": links}
        self.path, self.probe = write(folder, json.dumps(swarm)), probe
        (process,) = swarm_processes(load_swarm(self.path), processes=1)
        self.nodes, self.sources, self._publishers = start(*process.command), {}, {}
        self._reports = probe.listen(DiagnosticArray, "/diagnostics", 100)
        probe.node.create_timer(0.05, self._publish)

    def _publish(self):
        for topic, source in list(self.sources.items()):
            message = source() if callable(source) else source
            if topic not in self._publishers:  # best effort and reliable by turns
                qos = qos_profile_sensor_data if len(self._publishers) % 2 else 10
                self._publishers[topic] = self.probe.node.create_publisher(
                    type(message), topic, qos
                )
            self._publishers[topic].publish(message)

    def until(self, robot, *x, status="settled"):
        heard = self.probe.listen(Estimate, f"/{robot}/alpha_centrality/estimate")
        wanted = (status, pytest.approx(x, rel=1e-5, nan_ok=True))
        wait_for(
            lambda: heard and (heard[-1].status, list(heard[-1].x)) == wanted,
            lambda: f"{x}, with {heard[-1:]}; {self.nodes.err}",
        )

    def diagnosis(self, robot, name, words):
        def newest():
            title = f"{robot}/alpha_centrality: input {name}"
            found = [s for array in list(self._reports) for s in array.status if s.name == title]
            return found[-1] if found else None

        return wait_for(lambda: (one := newest()) and words in one.message and one, newest)


def degrees(value):
    return Temperature(temperature=float(value))


def test_sensors_that_are_absent_die_go_wild_and_send_nan(start, probe, tmp_path):
    heat = {**HEAT, "timeout": 2, "outlier_distance": 3, "max": 1000}
    rig = Rig(start, probe, tmp_path, "abcdefgh", heat=heat)
    watch = start.cli("watch", rig.path)
    rig.until("h", math.nan, status="undefined")
    answers = probe.listen(Temperature, "/h/alpha_centrality/agreed/heat", 10)
    rig.sources |= {f"/{name}/temperature": degrees(20) for name in "abcdef"}
    rig.until("h", 20)
    wait_for(lambda: answers, "the answer as a Temperature")
    assert {round(one.temperature, 6) for one in answers} == {20}

    rig.sources["/a/temperature"] = degrees(500)
    rig.until("h", 20.6)
    far = rig.diagnosis("a", "heat", "further than outlier_distance")
    values = {one.key: one.value for one in far.values}
    assert (far.level, values["reading"], values["share"]) == (
        DiagnosticStatus.WARN,
        "500",
        "0.626",
    )
    watch.wait_for_text("backed by 63% of the influence; no reading: h, g; far off: a at 500")
    assert max(one.temperature for one in answers) < 20.61
    for value, cause in ((math.nan, "not finite"), (2000, "outside min and max")):
        rig.sources["/a/temperature"] = degrees(value)
        rig.diagnosis("a", "heat", cause)
        rig.until("h", 20)

    rig.sources["/b/temperature"] = degrees(22)
    rig.until("h", 20.4)
    del rig.sources["/b/temperature"]
    rig.until("h", 20)
    rig.nodes.wait_for_text("input heat: on /b/temperature, no new message for 2 s")
    rig.sources.clear()
    rig.until("h", math.nan, status="undefined")
    count, states = len(answers), probe.states("h")
    wait_for(lambda: len(states) > 30, "further rounds")
    assert len(answers) <= count + 1


def test_two_quantities_and_a_target_that_only_some_see(start, probe, tmp_path):
    heading = {"topic": "imu", "type": "sensor_msgs/msg/Imu", "field": "orientation", "angle": True}
    rig = Rig(
        start, probe, tmp_path, "abcd", heat=HEAT, target={**TARGET, "frame": "map"}, yaw=heading
    )
    points = probe.listen(PointStamped, "/d/alpha_centrality/agreed/target", 10)
    imus = probe.listen(Imu, "/d/alpha_centrality/agreed/yaw", 10)
    rig.sources["/a/temperature"] = degrees(21)
    rig.until("d", 21, math.nan, math.nan, math.nan)
    for name, frame, x in (("a", "map", 1.0), ("b", "/map", 3.0), ("c", "c/camera", 90.0)):
        seen = rig.sources[f"/{name}/seen"] = PointStamped(header=Header(frame_id=frame))
        seen.point.x, seen.point.y = x, 5.0
    for name, yaw in (("a", 3.0), ("b", -2.9)):
        imu = rig.sources[f"/{name}/imu"] = Imu()
        imu.orientation.z, imu.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    rig.until("d", 21, 2, 5, 0.05 - math.pi)
    rig.diagnosis("c", "target", "its frame is 'c/camera', not 'map'")
    wait_for(lambda: points and points[-1].point.x == pytest.approx(2), "the point")
    assert (points[-1].header.frame_id, points[-1].header.stamp.sec > 1e9) == ("map", True)
    wait_for(lambda: imus and imus[-1].orientation.z == pytest.approx(-math.cos(0.025)), "the yaw")


def test_latched_untyped_frozen_and_late_sensors(start, probe, tmp_path):
    limits = {"topic": "/limits", "type": "std_msgs/msg/Float64MultiArray", "size": 2}
    probe.node.create_publisher(Float64MultiArray, "/limits", LATCHED).publish(
        Float64MultiArray(data=[1.0, 2.0])
    )
    inputs = {"limits": {**limits, "timeout": "none"}, "level": {"topic": "level"}}
    rig = Rig(start, probe, tmp_path, "abc", **inputs, heat={**HEAT, "timeout": 1})

    def stamped(value, late=0):
        message = degrees(value)
        message.header.stamp = probe.node.get_clock().now().to_msg()
        message.header.stamp.sec -= late
        return message

    rig.sources["/a/level"] = Float32(data=4.0)
    rig.sources["/a/temperature"] = lambda: stamped(20)
    rig.sources["/b/temperature"] = lambda: stamped(30)
    rig.sources["/c/temperature"] = lambda: stamped(90, late=60)
    rig.until("c", 1, 2, 4, 25)
    rig.diagnosis("c", "heat", "too old, by its stamp")
    rig.sources["/b/temperature"] = stamped(30)  # a driver that repeats its last message
    rig.until("c", 1, 2, 4, 20)
    for _ in range(2):  # the same typed reading counts again, once the sensor has timed out
        typed = [math.nan, math.nan, math.nan, 40.0]
        assert probe.set_parameters("b", {"x0": typed}).successful
        rig.until("c", 1, 2, 4, 30)
        rig.sources["/b/temperature"] = lambda: stamped(30)
        rig.until("c", 1, 2, 4, 25)
        del rig.sources["/b/temperature"]
        rig.until("c", 1, 2, 4, 20)


def test_a_wrong_type_or_field_is_named_and_the_robot_still_relays(start, probe, tmp_path):
    inputs = {"heat": HEAT, "damp": {**HEAT, "topic": "damp", "field": "temprature"}}
    rig = Rig(start, probe, tmp_path, "abc", **inputs, odd={"type": "no_such_msgs/msg/Odd"})
    rig.sources |= {"/a/temperature": Float32(data=3.0), "/b/temperature": degrees(21)}
    rig.until("a", 21, math.nan, math.nan)
    wrong = rig.diagnosis("a", "heat", "has the type std_msgs/msg/Float32, not sensor_msgs")
    assert wrong.level == DiagnosticStatus.ERROR
    rig.nodes.wait_for_text("no field temprature; did you mean 'temperature'?")
    rig.nodes.wait_for_text("no_such_msgs/msg/Odd is not installed on this robot")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"type": "sensor_msgs/msg/Temprature"}, "no message Temprature; did you mean"),
        ({"type": "sensor_msgs/msg/Temperature"}, "Temperature has no field data"),
        ({**TARGET, "field": "point"}, "name its parts, such as point.x"),
        ({**TARGET, "field": "header.frame_id"}, "is a string, not a number"),
        ({**TARGET, "field": "point.x[0]"}, "that part is a double"),
        ({"type": "sensor_msgs/Imu", "field": "orientation"}, "for its yaw, set angle"),
        ({"type": "sensor_msgs/Imu", "field": "orientation_covariance[9]"}, "double[9]"),
        ({"type": "std_msgs/Float64", "frame": "map"}, "Float64 has no header"),
        ({"type": "std_msgs/Float64", "size": 2}, "one number, but the input has 2"),
    ],
)
def test_check_names_a_wrong_type_or_field(tmp_path, keys, cause):
    path = write(tmp_path, json.dumps({"inputs": {"it": keys}, "links": [["a", "b"]]}))
    assert cause in refusal("check", path)


@pytest.mark.parametrize("keys", [TARGET, {"type": "this/msg/Zen"}])
def test_check_warns_of_what_it_cannot_rule_out(tmp_path, keys):
    path = write(tmp_path, json.dumps({"inputs": {"it": keys}, "links": [["a", "b"]]}))
    outcome = cli("check", path)
    assert (outcome.status, "this" in sys.modules) == (0, False)
    assert ("has no frame" if keys is TARGET else "is not installed here") in outcome.err


@pytest.mark.parametrize(
    ("kind", "field", "answer", "back"),
    [
        ("std_msgs/Int8", "data", [300.0], [127]),
        ("std_msgs/UInt16", "data", [2.6], [3]),
        ("std_msgs/Bool", "data", [0.7], [1]),
        ("std_msgs/Float32MultiArray", ["data[2]", "data[0]"], [1.5, 2.5], [1.5, 2.5]),
        ("sensor_msgs/Imu", "orientation_covariance[8]", [0.25], [0.25]),
        ("geometry_msgs/PoseArray", "poses[1].position.y", [4.0], [4]),
    ],
)
def test_an_answer_reads_back_as_a_reading(kind, field, answer, back):
    one = Input("it", type=kind, field=(field,) if isinstance(field, str) else tuple(field))
    converter = Converter(one, message_class(kind))
    sent = serialize_message(converter.message(answer))
    assert converter.read(deserialize_message(sent, converter.kind)) == back


def test_the_thermostat_heats_only_on_an_answer(start, probe):
    folder = ROOT / "examples"
    (process,) = swarm_processes(load_swarm(folder / "thermostat.yaml"), processes=1)
    start(*process.command)
    example = start(sys.executable, folder / "thermostat.py", "--ros-args", "-r", "__ns:=/r3")
    heater = probe.listen(Bool, "/r3/heater")
    estimates = probe.listen(Estimate, "/r3/alpha_centrality/estimate")
    wait_for(lambda: heater and estimates and estimates[-1].status == "undefined", "no answer")
    assert not any(one.data for one in heater)
    sensor = probe.node.create_publisher(Temperature, "/r1/temperature", 1)
    for value, heating in ((10, True), (25, False), (10, True)):
        wait_for(
            lambda v=value, h=heating: sensor.publish(degrees(v)) or heater[-1].data == h, value
        )
    wait_for(lambda: not heater[-1].data, "the heater to go off, as the thermometer is silent")
    assert (example.interrupt().status, "Traceback" in example.err) == (0, False)


def test_run_shows_the_sensing_example_and_records_it(start, tmp_path):
    path = ROOT / "config" / "sensing.yaml"
    outcome = start.cli("run", path, "--processes", 1, "--json", "--record", "bag").finish()
    assert outcome.status == 0, outcome.err
    exact = cli("solve", path, "--json").json["robots"]
    for name, held in outcome.json["robots"].items():
        assert held["x"] == pytest.approx(exact[name]["x"], rel=1e-5)
        assert held["inputs"]["heat"]["far"] == (name == "r4")
    assert "reading_heat,share_heat,far_heat" in cli("export", tmp_path / "bag").out


def test_relays_with_x0_none_from_their_parameter_files(start, probe, tmp_path):
    text = "rate: 20\nlinks: [[a, b]]\nrobots: {a: {x0: [20, 1]}, b: {x0: none, z: 0}}"
    assert cli("split", write(tmp_path, text), "-o", tmp_path).status == 0
    for name in "ab":
        start(*NODE, "--ros-args", "-r", f"__ns:=/{name}", "--params-file", f"{name}.yaml")
    probe.wait_for_estimate("/b", 20, 1)
    assert probe.set_parameters("b", {"x0": [30.0, 2.0]}).successful
    assert probe.set_parameters("a", {"x0": "none"}).successful
    probe.wait_for_estimate("/a", 30, 2)
