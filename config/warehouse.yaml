# A world for the simulator, to be read on top of a robot's file: a warehouse of 31 x 15 m, with
# its map and a stand-in for AMCL. The poses in Nav2's example scripts for Jazzy are all free.
/**:
  ros__parameters:
    obstacles:
      use_map: true
    simulator:
      start: [0.0, 0.0, 0.0]
      goal: [11.6, 4.0, -1.57]
      localiser: amcl
      # Each script claims that the robot is at the origin, wherever the last one has left it.
      localiser_takes_initialpose: false
    world:
      map: maps/warehouse.yaml
