# An inverted pendulum. V cannot decrease where omega = 0; the safe set is a wedge that meets
# that line at the origin alone. The values are those of the authors' scripts.
/**:
  ros__parameters:
    system:
      states: ["theta", "omega"]
      inputs: ["u"]
      dynamics: ["omega", "sin(theta) + u"]
    wclf:
      V: "theta^2 + omega^2"
      rate: 1.0
    barrier:
      h: "min(-10*theta - omega, omega + 1.2*theta)"
      rate: 3.0
      epsilon: 0.001
    simulator:
      start: [3.141592653589793, 3.0]
      step: 0.01
      duration: 10.0
    paper:
      starts: [3.141592653589793, 3.0,
               2.0943951023931953, -4.0,
               -2.6179938779914944, -3.0,
               -1.5707963267948966, 4.0]
    check:
      lower: [-6.0, -6.0]
      upper: [6.0, 6.0]
