"""A pinhole depth camera that sees the floor, the boxes, and all else as upright walls."""

from cmath import rect
from math import tan

import numpy as np
from scipy.spatial.transform import Rotation

from ..._parameters.simulation import SimulatedCameraSettings
from ..._robot.geometry import Pose, from_frame
from ..._robot.localisation.frames import Transform
from ..._robot.sensors.cloud import FLOAT32, Cloud, Field
from ..world import World

CAMERA_FRAME = "camera_optical"
_TALL = 2.0  # m; the height of all that has none of its own
_FIELDS = tuple(Field(name, 4 * index, FLOAT32) for index, name in enumerate("xyz"))
_POINT_STEP = 16  # bytes, as real drivers pad them
_OPTICAL = Rotation.from_quat([-0.5, 0.5, -0.5, 0.5])  # z ahead, x to the right, y down
_FAN = 4  # rays in the plane for each column of pixels


class Camera:
    """Its clouds are organised. They are in its optical frame, or else in the `base_frame`."""

    def __init__(self, settings: SimulatedCameraSettings, seed: int) -> None:
        self.base_frame = ""
        self._settings = s = settings
        self._random = np.random.default_rng([seed, 2])
        self._due = 0.0
        rotation = Rotation.from_euler("y", s.pitch) * _OPTICAL
        x, y, z, w = rotation.as_quat().tolist()
        self.mount = Transform((s.x, 0.0, 0.0), height=s.z, quaternion=(x, y, z, w))
        pixel = 2.0 * tan(0.5 * s.field_of_view) / s.columns
        axes = (pixel * (np.arange(count) - 0.5 * (count - 1)) for count in (s.columns, s.rows))
        right, down = np.meshgrid(*axes)
        self._rays = np.column_stack([right.ravel(), down.ravel(), np.ones(right.size)])
        """For each pixel, the point at a depth of 1 m."""
        self._on_base = rotation.apply(self._rays)
        self._runs = self._on_base[:, 0] + 1j * self._on_base[:, 1]
        bearings = np.angle(self._runs)
        self._fan = np.linspace(bearings.min(), bearings.max(), _FAN * s.columns)
        self._in_fan = np.interp(bearings, self._fan, np.arange(len(self._fan))).round().astype(int)

    def poll(self, world: World, time: float, pose: Pose) -> Cloud | None:
        """Return the cloud that is due at `time`, if any."""
        if time < self._due - 1e-9:
            return None
        self._due = max(self._due + 1.0 / self._settings.rate, time)
        return self.take(world, time, pose)

    def take(self, world: World, time: float, pose: Pose) -> Cloud:
        """Return the cloud of a robot at `pose`."""
        s, random = self._settings, self._random
        depths = self._depths(world, time, pose)
        failed = (depths < s.min_depth) | (depths > s.max_depth)
        depths[failed | (random.random(len(depths)) < s.dropout)] = np.nan
        depths += s.noise * depths**2 * random.standard_normal(len(depths))
        points = np.zeros((len(depths), _POINT_STEP // 4), "<f4")
        if self.base_frame:
            points[:, :3] = self._on_base * depths[:, None] + (s.x, 0.0, s.z)
        else:
            points[:, :3] = self._rays * depths[:, None]
        frame = self.base_frame or CAMERA_FRAME
        layout = _FIELDS, False, _POINT_STEP, _POINT_STEP * s.columns
        return Cloud(time, frame, s.rows, s.columns, *layout, points.tobytes())

    def _depths(self, world: World, time: float, pose: Pose) -> np.ndarray:
        s, rises = self._settings, self._on_base[:, 2]
        origin, lengths = from_frame(pose, complex(s.x)), np.abs(self._runs)
        reach = s.max_depth * float(lengths.max())
        fan = world.cast(origin, pose[2] + self._fan, time, reach, with_boxes=False)
        walls = np.minimum(fan, 2.0 * reach)[self._in_fan] / lengths
        walls[s.z + rises * walls > _TALL] = np.inf
        floor = s.z / np.maximum(-rises, 1e-9)
        boxes = world.boxes.cast(origin, s.z, self._runs * rect(1.0, pose[2]), rises, reach)
        return np.minimum(np.minimum(walls, floor), boxes)
