# Eight point masses on a circle each go to the opposite side, so all meet in the middle. One QP
# keeps every pair apart. Each one's own controller keeps to the right while it moves, since with
# perfect symmetry they would stop face to face.
/**:
  ros__parameters:
    system:
      states: ["x1", "y1", "vx1", "vy1",
               "x2", "y2", "vx2", "vy2",
               "x3", "y3", "vx3", "vy3",
               "x4", "y4", "vx4", "vy4",
               "x5", "y5", "vx5", "vy5",
               "x6", "y6", "vx6", "vy6",
               "x7", "y7", "vx7", "vy7",
               "x8", "y8", "vx8", "vy8"]
      inputs: ["ax1", "ay1", "ax2", "ay2", "ax3", "ay3", "ax4", "ay4",
               "ax5", "ay5", "ax6", "ay6", "ax7", "ay7", "ax8", "ay8"]
      dynamics: ["vx1", "vy1", "ax1", "ay1",
                 "vx2", "vy2", "ax2", "ay2",
                 "vx3", "vy3", "ax3", "ay3",
                 "vx4", "vy4", "ax4", "ay4",
                 "vx5", "vy5", "ax5", "ay5",
                 "vx6", "vy6", "ax6", "ay6",
                 "vx7", "vy7", "ax7", "ay7",
                 "vx8", "vy8", "ax8", "ay8"]
      goal: [-3.0, 0.0, 0.0, 0.0,
             -2.12, -2.12, 0.0, 0.0,
             0.0, -3.0, 0.0, 0.0,
             2.12, -2.12, 0.0, 0.0,
             3.0, 0.0, 0.0, 0.0,
             2.12, 2.12, 0.0, 0.0,
             0.0, 3.0, 0.0, 0.0,
             -2.12, 2.12, 0.0, 0.0]
    constants:
      apart: 0.6  # m between two centres
      veer: 0.3
    cost:
      nominal: ["-(x1 + 3) - 2*vx1 + veer*vy1", "-(y1) - 2*vy1 - veer*vx1",
                "-(x2 + 2.12) - 2*vx2 + veer*vy2", "-(y2 + 2.12) - 2*vy2 - veer*vx2",
                "-(x3) - 2*vx3 + veer*vy3", "-(y3 + 3) - 2*vy3 - veer*vx3",
                "-(x4 - 2.12) - 2*vx4 + veer*vy4", "-(y4 + 2.12) - 2*vy4 - veer*vx4",
                "-(x5 - 3) - 2*vx5 + veer*vy5", "-(y5) - 2*vy5 - veer*vx5",
                "-(x6 - 2.12) - 2*vx6 + veer*vy6", "-(y6 - 2.12) - 2*vy6 - veer*vx6",
                "-(x7) - 2*vx7 + veer*vy7", "-(y7 - 3) - 2*vy7 - veer*vx7",
                "-(x8 + 2.12) - 2*vx8 + veer*vy8", "-(y8 - 2.12) - 2*vy8 - veer*vx8"]
    limits:
      lower: [-2.0, -2.0, -2.0, -2.0, -2.0, -2.0, -2.0, -2.0,
              -2.0, -2.0, -2.0, -2.0, -2.0, -2.0, -2.0, -2.0]
      upper: [2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0,
              2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.0]
    safety:
      h: "min((x1 - x2)^2 + (y1 - y2)^2, (x1 - x3)^2 + (y1 - y3)^2,
              (x1 - x4)^2 + (y1 - y4)^2, (x1 - x5)^2 + (y1 - y5)^2,
              (x1 - x6)^2 + (y1 - y6)^2, (x1 - x7)^2 + (y1 - y7)^2,
              (x1 - x8)^2 + (y1 - y8)^2, (x2 - x3)^2 + (y2 - y3)^2,
              (x2 - x4)^2 + (y2 - y4)^2, (x2 - x5)^2 + (y2 - y5)^2,
              (x2 - x6)^2 + (y2 - y6)^2, (x2 - x7)^2 + (y2 - y7)^2,
              (x2 - x8)^2 + (y2 - y8)^2, (x3 - x4)^2 + (y3 - y4)^2,
              (x3 - x5)^2 + (y3 - y5)^2, (x3 - x6)^2 + (y3 - y6)^2,
              (x3 - x7)^2 + (y3 - y7)^2, (x3 - x8)^2 + (y3 - y8)^2,
              (x4 - x5)^2 + (y4 - y5)^2, (x4 - x6)^2 + (y4 - y6)^2,
              (x4 - x7)^2 + (y4 - y7)^2, (x4 - x8)^2 + (y4 - y8)^2,
              (x5 - x6)^2 + (y5 - y6)^2, (x5 - x7)^2 + (y5 - y7)^2,
              (x5 - x8)^2 + (y5 - y8)^2, (x6 - x7)^2 + (y6 - y7)^2,
              (x6 - x8)^2 + (y6 - y8)^2, (x7 - x8)^2 + (y7 - y8)^2) - apart^2"
      rate: 2.0
    simulator:
      start: [3.0, 0.0, 0.0, 0.0,
              2.12, 2.12, 0.0, 0.0,
              0.0, 3.0, 0.0, 0.0,
              -2.12, 2.12, 0.0, 0.0,
              -3.0, 0.0, 0.0, 0.0,
              -2.12, -2.12, 0.0, 0.0,
              0.0, -3.0, 0.0, 0.0,
              2.12, -2.12, 0.0, 0.0]
      step: 0.02
      duration: 15.0
    plot:
      bodies: ["x1", "y1", "apart / 2", "x2", "y2", "apart / 2",
               "x3", "y3", "apart / 2", "x4", "y4", "apart / 2",
               "x5", "y5", "apart / 2", "x6", "y6", "apart / 2",
               "x7", "y7", "apart / 2", "x8", "y8", "apart / 2"]
