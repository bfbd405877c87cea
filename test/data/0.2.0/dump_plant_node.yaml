/plant_node/wclf_simulator:
  ros__parameters:
    barrier:
      h: min(-10*theta - omega, omega + 1.2*theta)
    cost:
      nominal: unset
    safety:
      h: unset
    simulator:
      publish_clock: false
      speedup: 1.0
      start:
      - 3.141592653589793
      - 3.0
      step: 0.01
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
    use_sim_time: false
    wclf:
      V: theta^2 + omega^2
      W: unset
