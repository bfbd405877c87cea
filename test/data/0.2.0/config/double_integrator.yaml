# A point mass among two round obstacles, starting straight behind one of them.
# safety.h keeps it out of both. With that alone (--law wclf, the plain CLF-CBF QP) it parks behind
# the obstacle. barrier.h cuts each obstacle's shadow out of C, so the switching law steps out of
# the shadow before it decreases V. It is stated for the point that is one second ahead.
/**:
  ros__parameters:
    system:
      states: ["x", "y", "vx", "vy"]
      inputs: ["ax", "ay"]
      dynamics: ["vx", "vy", "ax", "ay"]
    wclf:
      V: "x^2 + y^2 + (x + vx)^2 + (y + vy)^2"
      rate: 0.5
    barrier:
      h: "min(max(abs(y + vy) - 0.5 * (x + vx), 1.8 - (x + vx)),
              max(abs(x + vx) - 0.5 * (y + vy), 1.8 - (y + vy)))"
      rate: 2.0
      recovery_rate: 0.5
      epsilon: 0.3
    cost:
      nominal: ["-x - 2*vx", "-y - 2*vy"]
    limits:
      lower: [-4.0, -4.0]
      upper: [4.0, 4.0]
    safety:
      h: "min((x - 3)^2 + y^2 - 1, x^2 + (y - 3)^2 - 1)"
      rate: 2.0
    simulator:
      start: [6.0, 0.0, 0.0, 0.0]
      step: 0.01
      duration: 25.0
