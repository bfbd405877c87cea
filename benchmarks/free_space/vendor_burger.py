"""ROBOTIS's MuJoCo model of the Burger as a base, with its body's true pose as odometry."""

from pathlib import Path

import mujoco

from wclf_controller._parameters.simulation import SimulatorSettings
from wclf_controller._robot.geometry import Command, Pose, planar_pose
from wclf_controller._simulation.base import Base

_WHEEL_RADIUS, _HALF_TRACK = 0.033, 0.08  # m


class MujocoBurger(Base):
    """`folder` is `robotis_tb3` of a clone of ROBOTIS-GIT/robotis_mujoco_menagerie."""

    def __init__(self, settings: SimulatorSettings, folder: Path) -> None:
        super().__init__(settings)
        files = {path.name: path.read_bytes() for path in (folder / "assets").glob("*.stl")}
        lines = (folder / "turtlebot3_burger.xml").read_bytes().splitlines()
        if "burger_base.stl" not in files:  # the mass is given apart from this mesh
            lines = [line for line in lines if b"burger_base" not in line]
        files["turtlebot3_burger.xml"] = b"\n".join(lines)
        scene = (folder / "scene_turtlebot3_burger.xml").read_text(encoding="utf-8")
        self._model = mujoco.MjModel.from_xml_string(scene, files)
        self._data = mujoco.MjData(self._model)
        self.advance(1.0)  # let it settle on the floor

    def measure(self) -> Pose:
        return self.pose

    def send(self, command: Command) -> None:
        v, swing = command[0], _HALF_TRACK * command[1]
        self._data.ctrl[:] = (v - swing) / _WHEEL_RADIUS, (v + swing) / _WHEEL_RADIUS

    def advance(self, duration: float) -> None:
        mujoco.mj_step(self._model, self._data, round(duration / self._model.opt.timestep))
        x, y, _, qw, qx, qy, qz = self._data.qpos[:7].tolist()
        self.pose = planar_pose(x, y, qx, qy, qz, qw)
        self.time = self.time + duration
