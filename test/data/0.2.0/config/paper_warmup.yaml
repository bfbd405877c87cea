# The paper's first example. V cannot decrease on x2 = 0 for large x1; the barrier avoids that.
/**:
  ros__parameters:
    system:
      states: ["x1", "x2"]
      inputs: ["u"]
      dynamics:
        - "x2 - x1 * piecewise(x1 < edge, exp(-1 / (edge - x1)), 0)"
        - "-x1 + u"
    constants:
      edge: 2.02
    wclf:
      V: "(x1^2 + x2^2) / 2"
      rate: 0.5
      slack_weight: 500.0
    barrier:
      h: "2 - x1 - x2"
      rate: 1.0
      epsilon: 0.001
    simulator:
      start: [4.0, 3.2]
      step: 0.01
      duration: 25.0
    paper:
      starts: [4.0, 3.2,
               3.0, -2.0,
               -4.2, -3.5,
               -2.0, 3.0]
    check:
      lower: [-6.0, -4.0]
      upper: [6.0, 4.0]
