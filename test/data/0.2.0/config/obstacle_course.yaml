# A world for the simulator, to be read on top of a robot's file: a bin, a chair and a wall.
/**:
  ros__parameters:
    obstacles:
      source: required
    simulator:
      goal: [3.6, 0.2, 1.57]
    world:
      discs: [1.0, 0.05, 0.22,
              1.9, -1.0, 0.015,
              2.25, -1.0, 0.015,
              1.9, -1.35, 0.015,
              2.25, -1.35, 0.015]
      walls: [2.4, -0.1, 2.4, 1.2,
              2.4, 1.2, 4.2, 1.2]
