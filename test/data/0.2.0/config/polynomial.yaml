# A polynomial system with a safe set of four sides. The values are those of the authors' scripts.
/**:
  ros__parameters:
    system:
      states: ["x1", "x2"]
      inputs: ["u"]
      dynamics: ["u", "-x1 + x1^3 / 6 - u"]
    constants:
      q: "sqrt(5.9)"
    wclf:
      V: "(x1^2 + x2^2) / 2"
      rate: 0.1
    barrier:
      h: "min(2.1*q - 1.1*x1 - x2, 1.9*q - 0.9*x1 - x2, x2 + q, x1 + q)"
      rate: 0.2
      epsilon: 0.001
    simulator:
      start: [1.8, 5.2]
      step: 0.02
      duration: 60.0
    paper:
      starts: [1.8, 5.2,
               4.0, -4.0,
               -2.2, -3.2,
               -2.0, 4.5]
    check:
      lower: [-6.0, -6.0]
      upper: [6.0, 6.0]
