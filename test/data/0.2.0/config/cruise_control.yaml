# Adaptive cruise control. The car wants 24 m/s, but never less than 1.8 s of headway. It catches
# up with a slower car, follows it, and returns to its own speed when that car pulls away.
/**:
  ros__parameters:
    system:
      states: ["speed", "gap", "lead", "clock"]
      inputs: ["force"]
      dynamics:
        - "(force - (0.1 + 5*speed + 0.25*speed^2)) / mass"
        - "lead - speed"
        - "piecewise(clock < 30, 0, 0.1 * (28 - lead))"
        - "1"
      goal: [24.0, 0.0, 0.0, 0.0]
      free: ["gap", "lead", "clock"]
    constants:
      mass: 1650.0
    wclf:
      V: "(speed - 24)^2"
      rate: 1.0
      slack_weight: 10.0
    law: relaxed
    cost:
      nominal: ["0.1 + 5*speed + 0.25*speed^2"]  # the force that holds the speed
      weights: [3.673e-7]                        # 1 / mass^2, so that acceleration is what costs
    limits:
      lower: [-4856.0]  # 0.3 g
      upper: [4856.0]
    safety:
      h: "gap - 1.8 * speed"
      rate: 0.3
    simulator:
      start: [20.0, 100.0, 14.0, 0.0]
      step: 0.02
      duration: 90.0
