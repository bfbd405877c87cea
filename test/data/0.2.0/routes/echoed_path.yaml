poses:
- header:
    stamp:
      sec: 1
    frame_id: map
  pose:
    position:
      x: 1.5
      y: 0
      z: 0.0
    orientation:
      x: 0.0
      y: 0.0
      z: 0
      w: 1.0
- header:
    stamp:
      sec: 1
    frame_id: map
  pose:
    position:
      x: 1.5
      y: -2
      z: 0.0
    orientation:
      x: 0.0
      y: 0.0
      z: -1
      w: 1.0
