/system_controller_node/wclf_controller:
  ros__parameters:
    barrier:
      active_tolerance: 0.001
      epsilon: 0.001
      gamma: unset
      h: min(-10*theta - omega, omega + 1.2*theta)
      rate: 3.0
      recovery_rate: unset
    cost:
      nominal: unset
      weights: unset
    law: switching
    limits:
      lower: unset
      upper: unset
    odom_timeout: 0.5
    record_file: ''
    safety:
      disturbance: unset
      h: unset
      margin: 0.0
      period: unset
      rate: 1.0
    solver: osqp
    start_type_description_service: true
    system:
      dynamics:
      - omega
      - sin(theta) + u
      free: unset
      goal: unset
      inputs:
      - u
      states:
      - theta
      - omega
      tolerance: 0.05
    use_sim_time: false
    wclf:
      V: theta^2 + omega^2
      W: unset
      c_bar: 0.0
      rate: 1.0
      slack_weight: 500.0
