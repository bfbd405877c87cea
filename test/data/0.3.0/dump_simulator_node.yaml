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
      scan_delay: 0.0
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
      camera_columns: 80
      camera_dropout: 0.02
      camera_field_of_view: 1.25
      camera_max_depth: 6.0
      camera_min_depth: 0.3
      camera_noise: 0.005
      camera_pitch: 0.0
      camera_rate: 0.0
      camera_rows: 60
      camera_x: -0.06
      camera_z: 0.24
      command_step: 0.0
      command_timeout: 0.5
      delay: 0.05
      lag: 0.08
      left_wheel_gain: 0.99
      limit_acceleration: true
      limit_speed: true
      limit_wheels: true
      linear_dead_band: 0.0
      localiser: none
      localiser_correlation: 0.7
      localiser_noise: 0.03
      localiser_takes_initialpose: true
      localiser_yaw_noise: 0.015
      odom_distance_drift: 0.0
      odom_reading_rate: 0.0
      odom_repeats: 0.0
      odom_yaw_drift: 0.0
      position_noise: 0.001
      publish_clock: false
      right_wheel_gain: 1.01
      robot_height: 0.35
      scan_beams: 720
      scan_delay: 0.0
      scan_dirt: 0.0
      scan_driver: rplidar
      scan_dropout: 0.02
      scan_field_of_view: 6.283185307179586
      scan_height: 0.19
      scan_mixed_returns: 0
      scan_noise: 0.01
      scan_range: 12.0
      scan_rate: 7.5
      scan_strays: 0.03
      seed: 0
      servo_limit: 0.0
      speedup: 1.0
      start: unset
      step: unset
      turning_centre: 0.0
      wheel_dead_band: 0.005
      wheel_friction: 0.0
      wheel_slip: 0.0
      wheel_slip_after: 0.0
      yaw_noise: 0.002
    start_type_description_service: true
    use_sim_time: false
    world:
      boxes: unset
      discs: unset
      glass: unset
      glass_angle: 0.087
      map: ''
      mover_times: unset
      movers: unset
      movers_pace: false
      walker_speeds:
      - 1.0
      walker_starts:
      - 0.0
      walkers: unset
      walkers_make_way: false
      walkers_repeat: false
      walks: ''
      walks_frame_rate: 25.0
      walks_skip: 0.0
      walls: unset

