/simulator_node/wclf_simulator:
  ros__parameters:
    enable_stamped_cmd_vel: null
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
      sensor_x: -0.04
      sensor_y: 0.0
      sensor_yaw: 1.5707963
    robot:
      radius: 0.175
      wheel_separation: 0.233
    simulator:
      angular_dead_band: 0.0
      command_step: 0.0
      command_timeout: 0.5
      delay: 0.05
      limit_acceleration: true
      limit_speed: true
      limit_wheels: true
      linear_dead_band: 0.0
      position_noise: 0.001
      publish_clock: false
      scan_beams: 360
      scan_dropout: 0.02
      scan_noise: 0.01
      scan_range: 3.5
      scan_rate: 5.0
      seed: 0
      speedup: 1.0
      start: null
      step: null
      yaw_noise: 0.002
    start_type_description_service: true
    use_sim_time: false
    world:
      discs: null
      walls: null

