/**:
  ros__parameters:
    system.states: ["p", "v"]
    system.inputs: ["u"]
    system.dynamics: ["v", "u"]
    system.goal: [0.0, 1.0]
    system.free: ["p"]
    wclf.V: "(v - 1)^2"
    cost.nominal: ["1 - v"]
    cost.weights: [2.0]
    safety.h: "100 - p"
    safety.rate: 2.0
    safety.margin: 0.1
    safety.period: 0.02
    safety.disturbance: [0.0, 0.1]
