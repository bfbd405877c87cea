/**:
  ros__parameters:
    system.states: ["x1", "x2"]
    system.inputs: ["u"]
    system.dynamics: ["x2 - x1 * piecewise(x1 < edge, exp(-1 / (edge - x1)), 0)", "-x1 + u"]
    constants.edge: 2.02
    wclf.V: "(x1^2 + x2^2) / 2"
    wclf.rate: 0.5
    wclf.slack_weight: 500.0
    barrier.h: "2 - x1 - x2"
    barrier.rate: 1.0
    barrier.epsilon: 0.001
    simulator.start: [4.0, 3.2]
    simulator.step: 0.01
    simulator.duration: 25.0
    paper.starts: [4.0, 3.2, 3.0, -2.0, -4.2, -3.5, -2.0, 3.0]
    check.lower: [-6.0, -4.0]
    check.upper: [6.0, 4.0]
    system.goal: [0.0, 0.0]
    wclf.W: "x2^2 / 4"
    wclf.c_bar: 0.1
    barrier.gamma: 50.0
    barrier.recovery_rate: 2.0
    limits.lower: [-20.0]
    limits.upper: [20.0]
    system.tolerance: 0.05
