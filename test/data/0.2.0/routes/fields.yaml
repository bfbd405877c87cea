frame_id: map
poses:
- {x: 1.5, y: 0, yaw: 0}
- {x: 1.5, y: -2, yaw_deg: -90}