/controller_node/wclf_controller:
  ros__parameters:
    actions: unset
    barrier:
      active_tolerance: 0.001
      epsilon: 0.001
      rate: 1.0
      recovery_rate: unset
    blocked_timeout: 40.0
    cone:
      decrease: 0.15
      half_angle: 0.15
      pull: 2.0
    corridor:
      delta: 0.04
      heading_weight: 0.01
    enable_stamped_cmd_vel: unset
    fault_timeout: 5.0
    goal:
      settle_time: 0.2
      stall_timeout: 5.0
      time_allowance: 1.0
      xy_tolerance: 0.02
      yaw_tolerance: 0.03
    law: switching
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
      allow_unknown: true
      blind_range: 0.16
      extra_scans: unset
      margin: 0.04
      max_detour: 100.0
      max_height: 1.0
      min_height: 0.03
      mover_radius: 0.22
      point_clouds: unset
      range: 6.0
      retry_time: 30.0
      scan_delay: 0.0
      scan_order: last_first
      scan_stamp: start
      scan_timeout: 0.7
      sensor_x: -0.04
      sensor_y: 0.0
      sensor_yaw: 1.5707963
      source: auto
      use_map: false
    odom_jump: 0.15
    odom_timeout: 0.5
    pair: cone
    profile:
      angular_gain: 7.0
      braking: 0.9
      linear_gain: 6.0
    record_file: ''
    robot:
      delay: 0.05
      footprint: ''
      learn: true
      radius: 0.175
      wheel_separation: 0.233
    solver: osqp
    start_type_description_service: true
    teleop_timeout: 0.5
    transform_timeout: 1.0
    use_sim_time: false
    wclf:
      rate: 1.0
      slack_weight: 500.0

