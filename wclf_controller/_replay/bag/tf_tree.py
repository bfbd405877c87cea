"""The lidar's mount, from a recording's transforms."""

from math import isfinite
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from ..._robot.localisation.frames import Transform
from ..._robot.messages import read_transform

_MOST_FRAMES = 1000  # which bounds the memory


class TfTree:
    """Keeps each frame's first transform: the lidar does not move on the robot."""

    def __init__(self) -> None:
        self._links: dict[str, Any] = {}

    def add(self, message: Any) -> None:
        """Take in a `TFMessage`."""
        for link in message.transforms:
            if len(self._links) < _MOST_FRAMES:
                self._links.setdefault(link.child_frame_id.lstrip("/"), link)

    def find(self, parent: str, child: str) -> Transform | None:
        """Return the pose of one frame in another, if the tree joins them."""
        from_parent = self._ancestors(parent)
        from_child = self._ancestors(child)
        common = [frame for frame in from_child if frame in from_parent]
        if not common or not parent:
            return None
        matrix = np.linalg.inv(from_parent[common[0]]) @ from_child[common[0]]
        x, y, z, w = Rotation.from_matrix(matrix[:3, :3]).as_quat().tolist()
        translation = SimpleNamespace(**dict(zip("xyz", matrix[:3, 3].tolist())))
        return read_transform(translation, SimpleNamespace(x=x, y=y, z=z, w=w))

    def _ancestors(self, frame: str) -> dict[str, np.ndarray]:
        """Return the frame's pose in itself and in each frame above it, as a 4 × 4 matrix."""
        frame = frame.lstrip("/")
        pose = np.eye(4)
        found = {}
        while frame not in found:
            found[frame] = pose
            link = self._links.get(frame)
            if link is not None and (step := _matrix(link.transform)) is not None:
                frame = link.header.frame_id.lstrip("/")
                pose = step @ pose
        return found


def _matrix(transform: Any) -> np.ndarray | None:
    shift, turn = transform.translation, transform.rotation
    translation = [shift.x, shift.y, shift.z]
    quaternion = [turn.x, turn.y, turn.z, turn.w]
    if not (isfinite(sum(translation + quaternion)) and any(quaternion)):
        return None
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_quat(quaternion).as_matrix()
    matrix[:3, 3] = translation
    return matrix
