# A planar quadrotor flies 8 m to the right, past three discs that move. Its own controller is a
# PD cascade that knows nothing of them. The thrusts cannot push the centre sideways at once, so
# safety.h is stated for a point above it, which the difference between them does move.
/**:
  ros__parameters:
    system:
      states: ["x", "z", "tilt", "vx", "vz", "spin"]
      inputs: ["left", "right"]
      dynamics:
        - "vx"
        - "vz"
        - "spin"
        - "-(left + right) * sin(tilt) / mass"
        - "(left + right) * cos(tilt) / mass - g"
        - "(right - left) * arm / inertia"
      goal: [8.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    constants:
      mass: 0.5
      inertia: 0.005
      arm: 0.15
      g: 9.81
      above: 0.1  # m from the centre to the point that keeps its distance
      reach: 0.3  # m from that point within which the whole craft lies
    signals:      # where each disc is at t = 0, its velocity and its radius
      ox: [2.2, 7.5, 6.3]
      oz: [-1.1, 0.45, -2.9]
      ovx: [0.0, -0.5, 0.0]
      ovz: [0.3, 0.0, 0.25]
      radius: [0.4, 0.3, 0.5]
    cost:
      nominal:
        - "mass * (g - 2*z - 2.5*vz) / (2 * cos(tilt))
           - 1.5 * (0.2 * (vx - tanh(8 - x)) - tilt) + 0.25 * spin"
        - "mass * (g - 2*z - 2.5*vz) / (2 * cos(tilt))
           + 1.5 * (0.2 * (vx - tanh(8 - x)) - tilt) - 0.25 * spin"
    limits:
      lower: [0.0, 0.0]
      upper: [6.0, 6.0]
    safety:
      h: "(x - above * sin(tilt) - ox - ovx * t)^2 + (z + above * cos(tilt) - oz - ovz * t)^2
          - (radius + reach)^2"
      rate: 3.0
    simulator:
      start: [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
      step: 0.01
      duration: 22.0
    plot:
      bodies: ["x", "z", "0.09",
               "x - arm * cos(tilt)", "z - arm * sin(tilt)", "0.06",
               "x + arm * cos(tilt)", "z + arm * sin(tilt)", "0.06"]
      obstacles: ["ox + ovx * t", "oz + ovz * t", "radius"]
