"""A robot and a world as a user would have them, which know nothing of this package."""

from .swarms import write

_BALL = "<geometry><sphere><radius>{}</radius></sphere></geometry>"
_BOX = "<geometry><box><size>{} {} {}</size></box></geometry>"
_MASS = """<inertial><mass>{}</mass>
<inertia><ixx>{i}</ixx><iyy>{i}</iyy><izz>{i}</izz></inertia></inertial>"""
_SLIPPERY = "<surface><friction><ode><mu>0</mu><mu2>0</mu2></ode></friction></surface>"


def _wheel(name, y):
    return f"""<link name="{name}"><pose>0 {y} 0.04 0 0 0</pose>{_MASS.format(0.3, i=0.0002)}
    <collision name="c">{_BALL.format(0.04)}</collision></link>
    <joint name="{name}_axle" type="revolute"><parent>body</parent><child>{name}</child>
    <axis><xyz>0 1 0</xyz></axis></joint>"""


def _caster(x):
    pose = f"<pose>{x} 0 -0.0345 0 0 0</pose>"
    return f'<collision name="caster{x}">{pose}{_BALL.format(0.015)}{_SLIPPERY}</collision>'


# Its lidar is ahead of the axle and faces left, as only the SDF says.
MODEL = f"""<?xml version="1.0"?>
<sdf version="1.9"><model name="rover" gz:note="undeclared">
  <link name="body"><pose>0 0 0.05 0 0 0</pose>{_MASS.format(2, i=0.008)}
    <collision name="c">{_BOX.format(0.15, 0.1, 0.04)}</collision>
    <visual name="v">{_BOX.format(0.15, 0.1, 0.04)}</visual>{_caster(0.07)}{_caster(-0.07)}</link>
  <link name="laser"><pose relative_to="body">0.05 0 0.07 0 0 0</pose>{_MASS.format(0.01, i=1e-5)}
    <sensor name="laser" type="gpu_lidar"><pose>0 0 0 0 0 1.5708</pose>
      <topic>scan</topic><update_rate>5</update_rate>
      <lidar><scan><horizontal><samples>240</samples>
        <min_angle>-3.14</min_angle><max_angle>3.12</max_angle></horizontal></scan>
      <range><min>0.06</min><max>5</max></range></lidar></sensor></link>
  <joint name="mount" type="fixed"><parent>body</parent><child>laser</child></joint>
  {_wheel("left", 0.07)}{_wheel("right", -0.07)}
  <plugin filename="gz-sim-diff-drive-system" name="gz::sim::systems::DiffDrive">
    <left_joint>left_axle</left_joint><right_joint>right_axle</right_joint>
    <wheel_separation>0.14</wheel_separation><wheel_radius>0.04</wheel_radius>
    <topic>cmd_vel</topic></plugin>
</model></sdf>"""


def model_folder(folder):
    (folder / "rover").mkdir(exist_ok=True)
    write(folder / "rover", MODEL, "rover.sdf")
    write(folder / "rover", '<model><sdf version="1.9">rover.sdf</sdf></model>', "model.config")
    return folder / "rover"


def lab(folder, robots=None, wall=None):
    """It has no systems of its own. A `wall` is (x, y, length), and runs along y."""
    plane = "<geometry><plane><normal>0 0 1</normal><size>50 50</size></plane></geometry>"
    parts = [("floor", "0 0 0", plane)]
    if wall:
        parts.append(("wall", f"{wall[0]} {wall[1]} 0.25", _BOX.format(0.1, wall[2], 0.5)))
    body = "".join(
        f'<model name="{name}"><static>true</static><pose>{at} 0 0 0</pose><link name="l">'
        f'<collision name="c">{shape}</collision><visual name="v">{shape}</visual></link></model>'
        for name, at, shape in parts
    )
    for name, (x, y, yaw) in (robots or {}).items():
        uri = f"<uri>model://{model_folder(folder).name}</uri>"
        body += f"<include>{uri}<name>{name}</name><pose>{x} {y} 0 0 0 {yaw}</pose></include>"
    step = '<physics name="p" type="dart"><max_step_size>0.01</max_step_size></physics>'
    return write(
        folder, f'<sdf version="1.9"><world name="lab">{step}{body}</world></sdf>', "lab.sdf"
    )
