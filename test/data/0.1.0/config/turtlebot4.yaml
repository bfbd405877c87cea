# TurtleBot 4. Its base refuses to reverse for more than a moment.
# docs/parameters.md explains each name. Your own file needs only the values that differ.
/**:
  ros__parameters:
    pair: cone
    odom_timeout: 0.5
    goal:
      xy_tolerance: 0.02
      yaw_tolerance: 0.03
    limits:
      max_linear_velocity: 0.306
      max_angular_velocity: 1.90
      max_wheel_velocity: 0.306
      max_wheel_acceleration: 0.9
      max_linear_acceleration: 0.0   # no limit beyond that of the wheels
      max_angular_acceleration: 0.0
      min_linear_velocity: 0.01
      min_angular_velocity: 0.01
      allow_reverse: false
    robot:
      radius: 0.175
      wheel_separation: 0.233
      delay: 0.05
    obstacles:
      source: auto
      margin: 0.04
      sensor_x: -0.04
      sensor_y: 0.0
      sensor_yaw: 1.5707963
      blind_range: 0.16
    simulator:  # read by the simulator alone
      delay: 0.05
      command_timeout: 0.5
      position_noise: 0.001
      yaw_noise: 0.002
      scan_noise: 0.01
      scan_dropout: 0.02
