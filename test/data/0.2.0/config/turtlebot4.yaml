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
      range: 6.0
      scan_stamp: start
      scan_order: last_first
    simulator:  # read by the simulator alone; plausible flaws, not measured on a robot
      delay: 0.05
      lag: 0.08
      left_wheel_gain: 0.99
      right_wheel_gain: 1.01
      wheel_dead_band: 0.005
      command_timeout: 0.5
      position_noise: 0.001
      yaw_noise: 0.002
      scan_noise: 0.01
      scan_dropout: 0.02
      scan_strays: 0.03
      scan_driver: rplidar
      scan_rate: 7.5
      scan_beams: 720
      scan_range: 12.0
