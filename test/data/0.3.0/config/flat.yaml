# A world for the simulator, to be read on top of a robot's file: a flat of 7 x 5 m with doors
# of 0.7 m. The robot starts in the bedroom, and meets two people on its way to the kitchen.
/**:
  ros__parameters:
    obstacles:
      source: required
    simulator:
      start: [0.6, 2.2, 0.0]
      goal: [6.2, 3.6, 1.57]
    world:
      walls: [
        # the outer walls
        0.0, 0.0, 7.0, 0.0,   7.0, 0.0, 7.0, 5.0,   7.0, 5.0, 0.0, 5.0,   0.0, 5.0, 0.0, 0.0,
        # the bedroom and the bathroom below it, on the left
        2.4, 0.0, 2.4, 0.4,   2.4, 1.1, 2.4, 2.9,   2.4, 3.6, 2.4, 5.0,   0.0, 1.6, 2.4, 1.6,
        # the kitchen, at the top right
        4.8, 5.0, 4.8, 2.6,   4.8, 2.6, 5.6, 2.6,   6.3, 2.6, 7.0, 2.6,
        # a bed
        0.12, 3.0, 1.4, 3.0,   1.4, 3.0, 1.4, 4.88,
        1.4, 4.88, 0.12, 4.88,   0.12, 4.88, 0.12, 3.0,
        # a chest of drawers
        1.4, 1.72, 2.28, 1.72,   2.28, 1.72, 2.28, 2.15,
        2.28, 2.15, 1.4, 2.15,   1.4, 2.15, 1.4, 1.72,
        # a bath
        0.12, 0.12, 0.75, 0.12,   0.75, 0.12, 0.75, 1.48,
        0.75, 1.48, 0.12, 1.48,   0.12, 1.48, 0.12, 0.12,
        # a sofa
        4.4, 0.12, 6.3, 0.12,   6.3, 0.12, 6.3, 0.85,
        6.3, 0.85, 4.4, 0.85,   4.4, 0.85, 4.4, 0.12,
        # a bookcase
        2.52, 4.6, 3.7, 4.6,   3.7, 4.6, 3.7, 4.88,
        3.7, 4.88, 2.52, 4.88,   2.52, 4.88, 2.52, 4.6,
        # the kitchen's counter
        4.92, 4.35, 6.88, 4.35,   6.88, 4.35, 6.88, 4.88,
        6.88, 4.88, 4.92, 4.88,   4.92, 4.88, 4.92, 4.35,
        # a fridge
        4.92, 2.72, 5.45, 2.72,   5.45, 2.72, 5.45, 3.3,
        5.45, 3.3, 4.92, 3.3,   4.92, 3.3, 4.92, 2.72]
      discs: [
        # a stool, a plant and a bin
        5.2, 1.4, 0.22,   6.66, 0.35, 0.2,   6.78, 2.9, 0.14,
        # the legs of a table
        2.7, 1.35, 0.025,   3.25, 1.35, 0.025,   2.7, 2.1, 0.025,   3.25, 2.1, 0.025]
      # One crosses the living room as the robot comes in, and one leaves the kitchen before it.
      walkers: [
        "[[4.0, 0.6], [3.9, 3.0], [4.2, 4.3]]",
        "[[5.4, 3.85], [5.95, 3.3], [5.95, 2.0], [4.4, 1.9], [3.8, 0.5]]"]
      walker_speeds: [0.6, 0.7]
      walker_starts: [13.5, 21.0]
      walkers_make_way: true
