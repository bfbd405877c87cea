# The paper's unicycle: V = x^2 + y^2 + b theta^2, h = min(delta - lat^2, x^2 + y^2 - 1.5^2 delta).
# For simulation only: these speeds are far beyond a TurtleBot's.
/**:
  ros__parameters:
    pair: corridor
    corridor:
      delta: 0.04
      heading_weight: 0.01
    wclf:
      rate: 0.1
    barrier:
      rate: 0.005
      recovery_rate: 2.0  # with 0.005 here too, entering the corridor takes minutes
      epsilon: 0.002
    goal:
      xy_tolerance: 0.4
      yaw_tolerance: 0.03
    limits:
      max_linear_velocity: 5.0  # the switching law stays within these; the wclf law cannot
      max_angular_velocity: 5.0
      max_wheel_velocity: 0.0
      max_linear_acceleration: 0.0
      max_angular_acceleration: 0.0
      allow_reverse: true
    robot:
      delay: 0.0
      learn: false  # the paper's unicycle is exact
    obstacles:
      source: "off"
    simulator:
      start: [3.0, 1.0, 3.141592653589793]
      step: 0.02
      scan_rate: 0.0
    paper:
      starts: [3.0, 1.0, 3.141592653589793,
               2.0, -3.0, 1.5707963267948966,
               -3.0, -1.0, -0.7853981633974483,
               -2.0, 3.0, 0.7853981633974483]
    check:
      lower: [-4.0, -4.0, -3.14]
      upper: [4.0, 4.0, 3.14]
