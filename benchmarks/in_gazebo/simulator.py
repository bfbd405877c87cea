"""Gazebo Harmonic as a base: headless, on this machine only, and stepped on request."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from wclf_controller._robot.geometry import ORIGIN, STOP, Command, Pose
from wclf_controller._robot.sensors.scan import Scan

from .scenes import START, Scene, world_of

_ODOMETRY_RATE = "50"  # Hz; the plugin's default. ROBOTIS's models misspell the tag


class Wheels(NamedTuple):
    """One message of the odometry."""

    stamp: float
    pose: Pose
    velocity: Command


@contextmanager
def compiled_stepper() -> Iterator[Path | None]:
    """Build `stepper.cc` against the Gazebo on the path, or say that there is none."""
    if not ((gz := shutil.which("gz")) and shutil.which("cmake")):
        print("  skipped, for want of gz and cmake on the path", flush=True)
        yield None
        return
    with TemporaryDirectory() as folder:
        prefix = f"-DCMAKE_PREFIX_PATH={Path(gz).parents[1]}"
        for words in ["-S", Path(__file__).parent, "-B", folder, prefix], ["--build", folder]:
            subprocess.run(["cmake", *words], check=True, stdout=subprocess.DEVNULL)
        yield Path(folder, "stepper")


class Gazebo:
    """`pose` is the true one. Each step lasts one period of the odometry."""

    def __init__(self, stepper: Path, scene: Scene, package: Path) -> None:
        world = world_of(scene, package)
        file = stepper.with_name(f"{os.getpid()}.sdf")
        ElementTree.ElementTree(world).write(file)
        tick = float(world.findtext(".//max_step_size"))
        rate = float(world.findtext(".//odom_publish_frequency", _ODOMETRY_RATE))
        self._ticks = ceil(1.0 / (rate * tick) - 1e-6)
        self.period = self._ticks * tick
        periods = self.period, 1.0 / float(world.findtext(".//sensor/update_rate"))
        environment = {
            "EGL_PLATFORM": "surfaceless",
            "GZ_IP": "127.0.0.1",
            "GZ_PARTITION": f"wclf_bench_{os.getpid()}",
            "GZ_SIM_RESOURCE_PATH": str(package / "models"),
        }
        self._process = subprocess.Popen(
            [stepper, file, *(str(period + 1.5 * tick) for period in periods)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | environment,
            text=True,
            bufsize=1,
        )
        self.time, self.pose = 0.0, START
        self.wheels = Wheels(0.0, ORIGIN, STOP)
        self.touched = False
        """Whether the body has touched a wall or a pillar since this was last reset."""

    def step(self, command: Command = STOP) -> list[Wheels | Scan]:
        """Hold a command for one period, and return the messages of that time."""
        self._process.stdin.write(f"{command[0]} {command[1]} {self._ticks}\n")
        messages: list[Wheels | Scan] = []
        for line in self._process.stdout:
            kind, *words = line.split()
            values = [float(word) for word in words]
            if kind == "odometry":
                self.wheels = Wheels(values[0], tuple(values[1:4]), tuple(values[4:]))
                messages.append(self.wheels)
            elif kind == "scan":
                messages.append(Scan(*values[:3], np.float32(values[5:]), *values[3:5]))
            elif kind == "contact":
                self.touched = True
            else:
                self.time, self.pose = values[0], tuple(values[1:])
                return messages
        raise RuntimeError(f"Gazebo has ended with status {self._process.wait()}")

    def __enter__(self) -> "Gazebo":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()
