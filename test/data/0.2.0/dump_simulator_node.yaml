/simulator_node/wclf_simulator:
  ros__parameters:
    enable_stamped_cmd_vel: unset
    limits:
      allow_reverse: false
      max_angular_acceleration: 0.0
      max_angular_velocity: 1.9
      max_linear_acceleration: 0.0
      max_linear_velocity: 0.306
      max_wheel_acceleration: 0.9
      max_wheel_velocity: 0.306
      min_angular_velocity: 0.01
      min_linear_velocity: 0.01
    obstacles:
      blind_range: 0.16
      scan_order: last_first
      scan_stamp: start
      sensor_x: -0.04
      sensor_y: 0.0
      sensor_yaw: 1.5707963
    robot:
      footprint: ''
      radius: 0.175
      wheel_separation: 0.233
    simulator:
      angular_dead_band: 0.0
      command_step: 0.0
      command_timeout: 0.5
      delay: 0.05
      lag: 0.08
      left_wheel_gain: 0.99
      limit_acceleration: true
      limit_speed: true
      limit_wheels: true
      linear_dead_band: 0.0
      odom_distance_drift: 0.0
      odom_yaw_drift: 0.0
      position_noise: 0.001
      publish_clock: false
      right_wheel_gain: 1.01
      scan_beams: 720
      scan_driver: rplidar
      scan_dropout: 0.02
      scan_field_of_view: 6.283185307179586
      scan_noise: 0.01
      scan_range: 12.0
      scan_rate: 7.5
      scan_strays: 0.03
      seed: 0
      speedup: 1.0
      start: unset
      step: unset
      turning_centre: 0.0
      wheel_dead_band: 0.005
      wheel_friction: 0.0
      yaw_noise: 0.002
    start_type_description_service: true
    use_sim_time: false
    world:
      discs: unset
      map: ''
      mover_times: unset
      movers: unset
      walls: unset
