"""package.xml against what the code imports."""

import ast
import sys
from xml.etree import ElementTree

import pytest
from catkin_pkg.package import parse_package

# The rosdep key is the module's name, python3-NAME or the one given here.
KEYS = {
    "mpl_toolkits": "python3-matplotlib",
    "PIL": "python3-pil",
    "mcap": "mcap-ros2-support",
    "tf2_ros": "tf2_ros_py",
    "rosbags": "python3-rosbags-pip",
}
# docs/install.md must tell a ROS user how to get any of these that the package imports.
WITHOUT_A_KEY = {"osqp", "nav2_msgs"}  # the second comes with Nav2, for those who use that


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


def test_every_import_is_declared(request):
    root = request.config.rootpath
    manifest = ElementTree.parse(root / "package.xml").getroot()
    declared = {part.text for part in manifest if part.tag in ("name", "depend", "exec_depend")}
    sources = [*root.glob("alpha_centrality_ros/**/*.py"), *root.glob("launch/*.py")]
    modules = {name for path in sources for name in imported(path)} - sys.stdlib_module_names
    assert "rclpy" in modules
    undeclared = {
        name for name in modules if not {name, f"python3-{name}", KEYS.get(name)} & declared
    }
    assert undeclared - WITHOUT_A_KEY == set()
    manual = (root / "docs" / "install.md").read_text()
    assert [name for name in undeclared if name not in manual] == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # catkin_pkg's use of pyparsing
@pytest.mark.parametrize("distro", ["humble", "jazzy", "kilted"])
def test_a_robot_is_installed_without_rviz_and_gazebo(request, distro):
    def needed(**shell):
        package = parse_package(request.config.rootpath / "package.xml")  # as rosdep reads it
        package.evaluate_conditions({"ROS_DISTRO": distro, **shell})
        return {one.name for one in package.exec_depends if one.evaluated_condition}

    usual, robot = needed(), needed(ALPHA_CENTRALITY_ROBOT_ONLY="1")
    gazebo = set() if distro == "humble" else {"ros_gz_bridge", "ros_gz_sim"}
    assert usual - robot == {"rviz2", *gazebo}
    assert not [name for name in robot if "rviz" in name or "gz" in name]
    assert needed(ALPHA_CENTRALITY_ROBOT_ONLY="0") == usual
