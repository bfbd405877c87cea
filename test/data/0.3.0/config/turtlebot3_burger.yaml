# TurtleBot3 Burger.
# docs/parameters.md explains each name. Your own file needs only the values that differ.
/**:
  ros__parameters:
    pair: cone
    odom_timeout: 0.5
    goal:
      xy_tolerance: 0.02
      yaw_tolerance: 0.03
    limits:
      max_linear_velocity: 0.21      # the firmware clamps at 0.211
      max_angular_velocity: 2.63     # and at 2.635
      max_wheel_velocity: 0.21       # from 0.2105 on, a servo ignores the command
      max_linear_acceleration: 1.0   # the firmware sets none; this is the Gazebo model's
      max_angular_acceleration: 4.0  # our choice
      min_linear_velocity: 0.01      # the firmware truncates commands to steps of 0.01
      min_angular_velocity: 0.01
      allow_reverse: false
    robot:
      radius: 0.105
      wheel_separation: 0.160
      delay: 0.05
    obstacles:
      source: auto
      margin: 0.04
      sensor_x: -0.032
      sensor_y: 0.0
      sensor_yaw: 0.0
      blind_range: 0.16
      range: 6.0
      scan_stamp: end
      scan_order: last_first
    simulator:  # read by the simulator alone; plausible flaws, not measured on a robot
      delay: 0.05
      lag: 0.08
      left_wheel_gain: 0.99
      right_wheel_gain: 1.01
      wheel_dead_band: 0.005
      command_step: 0.01
      servo_limit: 0.2105
      position_noise: 0.001
      yaw_noise: 0.002
      scan_noise: 0.01
      scan_dropout: 0.02
      scan_strays: 0.03
      scan_driver: lds01
