# A Clearpath Jackal with a 270-degree lidar, as in the BARN challenge.
# docs/parameters.md explains each name. Your own file needs only the values that differ.
/**:
  ros__parameters:
    pair: cone
    odom_timeout: 0.5
    goal:
      xy_tolerance: 0.05
      yaw_tolerance: 0.05
    limits:
      max_linear_velocity: 2.0
      max_angular_velocity: 2.0
      max_wheel_velocity: 0.0        # no limit beyond those two
      max_linear_acceleration: 4.0
      max_angular_acceleration: 8.0
      allow_reverse: false
    robot:
      footprint: "[[0.254, 0.215], [-0.254, 0.215], [-0.254, -0.215], [0.254, -0.215]]"
      wheel_separation: 0.37
      delay: 0.04
    obstacles:
      source: auto
      margin: 0.03
      range: 8.0
      sensor_x: 0.055
      sensor_y: 0.0
      sensor_yaw: 0.0
      blind_range: 0.06
    simulator:  # read by the simulator alone
      step: 0.04
      delay: 0.04
      command_timeout: 0.25
      position_noise: 0.001
      yaw_noise: 0.002
      scan_rate: 25.0
      scan_beams: 720
      scan_field_of_view: 4.712389
      scan_range: 10.0
      scan_noise: 0.01
