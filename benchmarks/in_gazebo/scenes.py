"""The makers' robots in the TurtleBot3 world, on a floor that grips or on a plain one."""

from cmath import rect
from math import pi
from pathlib import Path
from random import Random
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from wclf_controller._robot.geometry import Pose, position

START: Pose = (-2.0, -0.5, 0.0)  # as both makers' launch files have it
PILLARS = [1.1 * complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
PILLAR_RADIUS = 0.15  # m
_ARENA = 2.0  # m round the centre, which leaves a Waffle 0.2 m to the walls
_CLEARANCE = 0.35  # m from a goal to a pillar
_ROBOTIS = "turtlebot3_simulations/turtlebot3_gazebo"
_NAV2 = "nav2_minimal_turtlebot_simulation/nav2_minimal_tb3_sim"
_GROUND = """<model name="ground_plane"><static>1</static><link name="link"><collision name="floor">
<geometry><plane><normal>0 0 1</normal><size>100 100</size></plane></geometry>
<surface><friction><ode><mu>{}</mu><mu2>{}</mu2></ode></friction></surface>
</collision></link></model>"""
_BUMPER = """<sensor name="bumper" type="contact">
<contact><collision>base_collision</collision><topic>contacts</topic></contact></sensor>"""
_CONTACT_SYSTEM = {"filename": "gz-sim-contact-system", "name": "gz::sim::systems::Contact"}
_GRIPPING = 100.0, 50.0  # the friction of the ground plane that ROBOTIS's worlds download
_PLAIN = 1.0, 1.0  # SDFormat's default, as in Nav2's world


class Scene(NamedTuple):
    """`package` lies in the folder of clones, and `world` and `model` in that."""

    name: str
    robot: str
    package: str
    world: str
    model: str
    friction: tuple[float, float]


def _robotis(name: str, robot: str, friction: tuple[float, float]) -> Scene:
    files = "worlds/turtlebot3_world.world", f"models/{robot}/model.sdf"
    return Scene(name, robot, _ROBOTIS, *files, friction)


NAV2_WAFFLE = Scene(
    "Nav2's Waffle on its floor",
    "turtlebot3_waffle_pi",
    _NAV2,
    "worlds/tb3_sandbox.sdf.xacro",
    "urdf/gz_waffle.sdf.xacro",
    _PLAIN,
)
SCENES = [
    _robotis("ROBOTIS's Waffle Pi on its floor", "turtlebot3_waffle_pi", _GRIPPING),
    _robotis("ROBOTIS's Waffle Pi on a plain floor", "turtlebot3_waffle_pi", _PLAIN),
    _robotis("ROBOTIS's Burger on its floor", "turtlebot3_burger", _GRIPPING),
    _robotis("ROBOTIS's Burger on a plain floor", "turtlebot3_burger", _PLAIN),
    NAV2_WAFFLE,
]


def goals(count: int, seed: int = 0) -> list[Pose]:
    """Return poses between the pillars, each 1.5 m or more from the one before."""
    random, poses = Random(f"gazebo {seed}"), [START]
    while len(poses) <= count:
        place = rect(_ARENA * random.random() ** 0.5, random.uniform(-pi, pi))
        clearance = min(abs(place - pillar) for pillar in PILLARS) - PILLAR_RADIUS
        if clearance > _CLEARANCE and abs(place - position(poses[-1])) > 1.5:
            poses.append((place.real, place.imag, random.uniform(-pi, pi)))
    return poses[1:]


def world_of(scene: Scene, package: Path) -> Element:
    """Return the maker's world with the robot in it. It downloads nothing, and runs unpaced."""
    root = _read(package / scene.world)
    world = root.find("world")
    _remove(root, "world", "include", "{*}unless", "model[@name='ground_plane']")
    _remove(root, "world", "plugin[@name='gz::sim::systems::SceneBroadcaster']")
    world.find("physics/real_time_factor").text = "0"
    world.append(Element("plugin", _CONTACT_SYSTEM))
    world.append(ElementTree.fromstring(_GROUND.format(*scene.friction)))

    robot = _read(package / scene.model).find("model")
    robot.set("name", "robot")
    robot.find("pose").text = f"{START[0]} {START[1]} 0.01 0 0 {START[2]}"
    _remove(robot, "link", "visual", "sensor[@type!='gpu_lidar']")
    _remove(robot, "link/sensor", "gz_frame_id")  # Gazebo warns of it
    _remove(robot, ".", "plugin[@name!='gz::sim::systems::DiffDrive']")
    robot.find("link[@name='base_link']").append(ElementTree.fromstring(_BUMPER))
    world.append(robot)
    _remove(root, ".", "{*}arg")
    return root


def _read(file: Path) -> Element:
    return ElementTree.fromstring(file.read_text("utf-8").replace("$(arg namespace)", ""))


def _remove(root: Element, parents: str, *children: str) -> None:
    for parent in root.findall(parents):
        for path in children:
            for child in parent.findall(path):
                parent.remove(child)
