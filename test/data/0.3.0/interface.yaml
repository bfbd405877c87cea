# What version 0.3.0 offers. Later versions may add to it, but take nothing away.
python:
  all_of: ['*parts']
  any_of: ['*parts']
  Controller: [states, inputs, dynamics, V=None, h=None, W=None, constants=None, '**options']
  Controller.from_file: [path, '**options']
  Controller.step: [self, state, nominal=None, signals=None, signal_rates=None, t=None]
  Controller.simulate: [self, start=None, duration=None, step=None]
  Controller.check: [self, lower=None, upper=None, seed=0, prove=False, time_limit=60.0]
  Controller.design: [self, lower=None, upper=None, seed=0, time_limit=110.0]
  RobotController: [config, overrides=None]
  RobotController.set_goal: [self, goal, frame=None]
  RobotController.cancel: [self]
  RobotController.observe: [self, t, ranges, angle_min, angle_increment, range_min=0.0, range_max=inf]
  RobotController.step: [self, t, pose]
  RobotController.follow: [self, points, frame=None]
  RobotController.localise: [self, t, pose]
  RobotController.set_map: [self, cells, resolution, 'origin=(0.0, 0.0, 0.0)']
properties:
  Controller: [parameters]
  RobotController: [state, reason, movers]
names: [Controller, RobotController, WclfError, all_of, any_of]
options: [law, solver, rate, c_bar, slack_weight, barrier_rate, recovery_rate, epsilon, active_tolerance, gamma, input_lower,
  input_upper, goal, tolerance, free, nominal, weights, safety, safety_rate, safety_margin, safety_period, disturbance, signals]
results:
  step: [u, V, h, mode, verdict, safety]
  simulate: [t, x, u, V, h, modes, outcome, reason, ok, safety, ending]
  check: [ok, c_bar, counterexamples, margin, feasible_outside, advice, proof, statement, c_bar_bounds, boxes_left, coverage]
flags:
  demo: [--scene, --plot]
  simulate: [--params, --start, --goal, --duration, --law, --csv, --plot]
  paper: [--out]
  check: [--params, --json, --prove, --time-limit, --no-barrier, --seed, --plot, --slice, --at]
  design: [--params, --out, --seed, --time-limit]
  goto: [--frame, --namespace, --wait, --timeout, --path]
  plot: [--plot, --params, --goal]
  replay: [--robot, --params, --json, --plot, --out, --odom, --cmd-vel, --scan]
launch:
  robot: {robot: '', params_file: '', namespace: '', record_file: '', rviz: 'false', use_sim_time: 'false', cmd_vel_topic: cmd_vel,
    odom_topic: odom, scan_topic: scan, prefixed_frames: 'false'}
  nav2: {robot: '', params_file: '', namespace: '', record_file: '', rviz: 'false', use_sim_time: 'false', cmd_vel_topic: cmd_vel,
    odom_topic: odom, scan_topic: scan, prefixed_frames: 'false', actions: all}
  turtlebot_sim: {params_file: '', namespace: '', record_file: '', rviz: 'false', use_sim_time: 'false', start: '', speedup: '',
    domain_id: '77', robot: turtlebot3_burger, actions: '', goal: 1.5 1.0 1.57}
  obstacles: {params_file: '', namespace: '', record_file: '', rviz: 'false', use_sim_time: 'false', start: '', speedup: '',
    domain_id: '77', robot: turtlebot3_burger, actions: '', goal: ''}
  nav2_sim: {params_file: '', namespace: '', record_file: '', rviz: 'false', use_sim_time: 'false', start: '', speedup: '',
    domain_id: '77', robot: turtlebot4, actions: all, goal: none, map: ''}
  paper_unicycle: {params_file: '', namespace: '', record_file: '', rviz: 'false', use_sim_time: 'false', start: '', speedup: '',
    domain_id: '77', law: '', goal: ''}
  system: {config: paper_warmup, params_file: '', namespace: '', record_file: '', start: '', speedup: '', domain_id: '77',
    law: ''}
configs: [cruise_control, double_integrator, flat, jackal, obstacle_course, paper_unicycle, paper_warmup, pendulum, polynomial,
  quadrotor, swap, turtlebot3_burger, turtlebot3_waffle, turtlebot3_waffle_pi, turtlebot4, warehouse]
parameters:
  limits.max_linear_velocity:
    kind: float
    range: [0.01, 100]
    nodes: [controller, simulator]
    live: true
  limits.max_angular_velocity:
    kind: float
    range: [0.05, 100]
    nodes: [controller, simulator]
    live: true
  limits.max_wheel_velocity:
    kind: float
    range: [0, 100]
    nodes: [controller, simulator]
    live: true
  limits.max_linear_acceleration:
    kind: float
    range: [0, 1000]
    nodes: [controller, simulator]
    live: true
  limits.max_angular_acceleration:
    kind: float
    range: [0, 1000]
    nodes: [controller, simulator]
    live: true
  limits.max_wheel_acceleration:
    kind: float
    range: [0, 1000]
    nodes: [controller, simulator]
    live: true
  limits.min_linear_velocity:
    kind: float
    range: [0, 10]
    nodes: [controller, simulator]
    live: true
  limits.min_angular_velocity:
    kind: float
    range: [0, 10]
    nodes: [controller, simulator]
    live: true
  limits.allow_reverse:
    kind: bool
    nodes: [controller, simulator]
    live: true
  robot.wheel_separation:
    kind: float
    range: [0.01, 10]
    nodes: [controller, simulator]
    live: true
  robot.radius:
    kind: float
    range: [0.01, 10]
    nodes: [controller, simulator]
    live: true
  robot.footprint:
    kind: string
    nodes: [controller, simulator]
    live: true
  goal.xy_tolerance:
    kind: float
    range: [0.001, 10]
    nodes: [controller]
    live: true
  goal.yaw_tolerance:
    kind: float
    range: [0.001, 3.2]
    nodes: [controller]
    live: true
  goal.settle_time:
    kind: float
    range: [0, 10]
    nodes: [controller]
    live: true
  goal.stall_timeout:
    kind: float
    range: [0.5, 600]
    nodes: [controller]
    live: true
  goal.time_allowance:
    kind: float
    range: [0, 1000]
    nodes: [controller]
    live: true
  profile.braking:
    kind: float
    range: [0.05, 1]
    nodes: [controller]
    live: true
  profile.linear_gain:
    kind: float
    range: [0.1, 50]
    nodes: [controller]
    live: true
  profile.angular_gain:
    kind: float
    range: [0.1, 50]
    nodes: [controller]
    live: true
  cone.half_angle:
    kind: float
    range: [0.02, 0.8]
    nodes: [controller]
    live: true
  cone.decrease:
    kind: float
    range: [0.001, 0.5]
    nodes: [controller]
    live: true
  cone.pull:
    kind: float
    range: [0, 20]
    nodes: [controller]
    live: true
  corridor.delta:
    kind: float
    range: [1.0e-06, 10]
    nodes: [controller]
    live: true
  corridor.heading_weight:
    kind: float
    range: [1.0e-09, 10]
    nodes: [controller]
    live: true
  pair:
    kind: string
    choices: [cone, corridor]
    nodes: [controller]
    live: true
  robot.delay:
    kind: float
    range: [0, 1]
    nodes: [controller]
    live: true
  robot.learn:
    kind: bool
    nodes: [controller]
    live: true
  odom_jump:
    kind: float
    range: [0, 1000]
    nodes: [controller]
    live: true
  teleop_timeout:
    kind: float
    range: [0.05, 10]
    nodes: [controller]
    live: true
  transform_timeout:
    kind: float
    range: [0.05, 60]
    nodes: [controller]
    live: true
  obstacles.source:
    kind: string
    choices: [auto, required, 'off']
    nodes: [controller]
    live: true
  obstacles.margin:
    kind: float
    range: [0.005, 2]
    nodes: [controller]
    live: true
  obstacles.mover_radius:
    kind: float
    range: [0, 2]
    nodes: [controller]
    live: true
  obstacles.scan_timeout:
    kind: float
    range: [0.05, 10]
    nodes: [controller]
    live: true
  obstacles.range:
    kind: float
    range: [0.5, 30]
    nodes: [controller]
    live: true
  obstacles.max_detour:
    kind: float
    range: [0, 1000]
    nodes: [controller]
    live: true
  obstacles.retry_time:
    kind: float
    range: [0, 3600]
    nodes: [controller]
    live: true
  obstacles.use_map:
    kind: bool
    nodes: [controller]
    live: true
  obstacles.allow_unknown:
    kind: bool
    nodes: [controller]
    live: true
  obstacles.sensor_x:
    kind: float
    range: [-5, 5]
    nodes: [controller, simulator]
    live: true
  obstacles.sensor_y:
    kind: float
    range: [-5, 5]
    nodes: [controller, simulator]
    live: true
  obstacles.sensor_yaw:
    kind: float
    range: [-6.3, 6.3]
    nodes: [controller, simulator]
    live: true
  obstacles.blind_range:
    kind: float
    range: [0, 2]
    nodes: [controller, simulator]
    live: true
  obstacles.scan_stamp:
    kind: string
    choices: [start, end]
    nodes: [controller, simulator]
    live: true
  obstacles.scan_order:
    kind: string
    choices: [first_first, last_first]
    nodes: [controller, simulator]
    live: true
  obstacles.scan_delay:
    kind: float
    range: [0, 1]
    nodes: [controller, simulator]
    live: true
  obstacles.extra_scans:
    kind: strings
    nodes: [controller]
    live: false
  obstacles.point_clouds:
    kind: strings
    nodes: [controller]
    live: false
  obstacles.min_height:
    kind: float
    range: [-5, 5]
    nodes: [controller]
    live: true
  obstacles.max_height:
    kind: float
    range: [-5, 10]
    nodes: [controller]
    live: true
  odom_timeout:
    kind: float
    range: [0.05, 10]
    nodes: [controller, system_controller]
    live: true
  enable_stamped_cmd_vel:
    kind: bool
    nodes: [controller, simulator, watchdog]
    live: false
  actions:
    kind: strings
    choices: [navigate_to_pose, navigate_through_poses, follow_waypoints, follow_path, spin, backup, drive_on_heading, assisted_teleop,
      compute_path_to_pose, compute_path_through_poses, smooth_path]
    nodes: [controller]
    live: false
  blocked_timeout:
    kind: float
    range: [0, 86400]
    nodes: [controller]
    live: true
  fault_timeout:
    kind: float
    range: [0, 86400]
    nodes: [controller]
    live: true
  record_file:
    kind: string
    nodes: [controller, system_controller]
    live: false
  watchdog.timeout:
    kind: float
    range: [0.2, 10]
    nodes: [watchdog]
    live: false
  law:
    kind: string
    choices: [switching, relaxed, wclf]
    nodes: [controller, system_controller]
    live: true
  solver:
    kind: string
    choices: [osqp, daqp]
    nodes: [controller, system_controller]
    live: true
  wclf.slack_weight:
    kind: float
    range: [1.0e-06, 1000000000.0]
    nodes: [controller, system_controller]
    live: true
  wclf.rate:
    kind: float
    range: [1.0e-09, 1000000.0]
    nodes: [controller, system_controller]
    live: true
  barrier.rate:
    kind: float
    range: [1.0e-09, 1000000.0]
    nodes: [controller, system_controller]
    live: true
  barrier.recovery_rate:
    kind: float
    range: [1.0e-09, 1000000.0]
    nodes: [controller, system_controller]
    live: true
  barrier.epsilon:
    kind: float
    range: [0, 1000000.0]
    nodes: [controller, system_controller]
    live: true
  barrier.active_tolerance:
    kind: float
    range: [0, 1000000.0]
    nodes: [controller, system_controller]
    live: true
  system.states:
    kind: strings
    nodes: [plant, system_controller]
    live: false
  system.inputs:
    kind: strings
    nodes: [plant, system_controller]
    live: false
  system.dynamics:
    kind: strings
    nodes: [plant, system_controller]
    live: false
  system.goal:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: [plant, system_controller]
    live: false
  wclf.V:
    kind: string
    nodes: [plant, system_controller]
    live: false
  wclf.W:
    kind: string
    nodes: [plant, system_controller]
    live: false
  barrier.h:
    kind: string
    nodes: [plant, system_controller]
    live: false
  safety.h:
    kind: string
    nodes: [plant, system_controller]
    live: false
  cost.nominal:
    kind: strings
    nodes: [plant, system_controller]
    live: false
  system.free:
    kind: strings
    nodes: [plant, system_controller]
    live: false
  safety.rate:
    kind: float
    range: [1.0e-06, 1000000.0]
    nodes: [system_controller]
    live: true
  safety.margin:
    kind: float
    range: [0, 1000000000.0]
    nodes: [system_controller]
    live: true
  safety.period:
    kind: float
    range: [1.0e-06, 10]
    nodes: [system_controller]
    live: true
  safety.disturbance:
    kind: floats
    range: [0, 1000000000.0]
    nodes: [system_controller]
    live: true
  cost.weights:
    kind: floats
    range: [1.0e-18, 1.0e+18]
    nodes: [system_controller]
    live: true
  wclf.c_bar:
    kind: float
    range: [0, 1.0e+18]
    nodes: [system_controller]
    live: true
  barrier.gamma:
    kind: float
    range: [1.0e-12, 1.0e+18]
    nodes: [system_controller]
    live: true
  limits.lower:
    kind: floats
    range: [-.inf, .inf]
    nodes: [system_controller]
    live: true
  limits.upper:
    kind: floats
    range: [-.inf, .inf]
    nodes: [system_controller]
    live: true
  system.tolerance:
    kind: float
    range: [1.0e-12, 1000000.0]
    nodes: [system_controller]
    live: true
  system.signal_timeout:
    kind: float
    range: [0.001, 1000000.0]
    nodes: [system_controller]
    live: true
  check.lower:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: []
    live: false
  check.upper:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: []
    live: false
  plot.bodies:
    kind: strings
    nodes: []
    live: false
  plot.obstacles:
    kind: strings
    nodes: []
    live: false
  simulator.goal:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: []
    live: false
  simulator.duration:
    kind: float
    range: [0.0001, 100000.0]
    nodes: []
    live: false
  paper.starts:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: []
    live: false
  simulator.start:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: [plant, simulator]
    live: false
  simulator.step:
    kind: float
    range: [0.0001, 0.5]
    nodes: [plant, simulator]
    live: false
  simulator.speedup:
    kind: float
    range: [0.1, 1000]
    nodes: [plant, simulator]
    live: false
  simulator.publish_clock:
    kind: bool
    nodes: [plant, simulator]
    live: false
  simulator.limit_speed:
    kind: bool
    nodes: [simulator]
    live: false
  simulator.limit_wheels:
    kind: bool
    nodes: [simulator]
    live: false
  simulator.servo_limit:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.limit_acceleration:
    kind: bool
    nodes: [simulator]
    live: false
  simulator.command_step:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.linear_dead_band:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.angular_dead_band:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.delay:
    kind: float
    range: [0, 5]
    nodes: [simulator]
    live: false
  simulator.command_timeout:
    kind: float
    range: [0, 60]
    nodes: [simulator]
    live: false
  simulator.lag:
    kind: float
    range: [0, 5]
    nodes: [simulator]
    live: false
  simulator.left_wheel_gain:
    kind: float
    range: [-2, 2]
    nodes: [simulator]
    live: false
  simulator.right_wheel_gain:
    kind: float
    range: [-2, 2]
    nodes: [simulator]
    live: false
  simulator.wheel_dead_band:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.wheel_friction:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.turning_centre:
    kind: float
    range: [-1, 1]
    nodes: [simulator]
    live: false
  simulator.odom_distance_drift:
    kind: float
    range: [-0.5, 0.5]
    nodes: [simulator]
    live: false
  simulator.odom_yaw_drift:
    kind: float
    range: [-1, 1]
    nodes: [simulator]
    live: false
  simulator.position_noise:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.yaw_noise:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.odom_reading_rate:
    kind: float
    range: [0, 1000]
    nodes: [simulator]
    live: false
  simulator.odom_repeats:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.wheel_slip:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.wheel_slip_after:
    kind: float
    range: [0, 1000000.0]
    nodes: [simulator]
    live: false
  simulator.scan_rate:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.scan_beams:
    kind: int
    range: [8, 20000]
    nodes: [simulator]
    live: false
  simulator.scan_range:
    kind: float
    range: [0.5, 100]
    nodes: [simulator]
    live: false
  simulator.scan_noise:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.scan_dropout:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.scan_strays:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.scan_mixed_returns:
    kind: int
    range: [0, 4]
    nodes: [simulator]
    live: false
  simulator.scan_dirt:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.scan_driver:
    kind: string
    choices: [ideal, lds01, lds02, rplidar]
    nodes: [simulator]
    live: false
  simulator.scan_delay:
    kind: float
    range: [0, 5]
    nodes: [simulator]
    live: false
  simulator.scan_field_of_view:
    kind: float
    range: [0.1, 6.2832]
    nodes: [simulator]
    live: false
  simulator.camera_rate:
    kind: float
    range: [0, 100]
    nodes: [simulator]
    live: false
  simulator.camera_columns:
    kind: int
    range: [8, 1280]
    nodes: [simulator]
    live: false
  simulator.camera_rows:
    kind: int
    range: [8, 960]
    nodes: [simulator]
    live: false
  simulator.camera_field_of_view:
    kind: float
    range: [0.1, 2.8]
    nodes: [simulator]
    live: false
  simulator.camera_x:
    kind: float
    range: [-5, 5]
    nodes: [simulator]
    live: false
  simulator.camera_z:
    kind: float
    range: [0.01, 5]
    nodes: [simulator]
    live: false
  simulator.camera_pitch:
    kind: float
    range: [-1, 1]
    nodes: [simulator]
    live: false
  simulator.camera_min_depth:
    kind: float
    range: [0, 10]
    nodes: [simulator]
    live: false
  simulator.camera_max_depth:
    kind: float
    range: [0.5, 100]
    nodes: [simulator]
    live: false
  simulator.camera_noise:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.camera_dropout:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.localiser:
    kind: string
    choices: [none, amcl, slam]
    nodes: [simulator]
    live: false
  simulator.localiser_noise:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.localiser_yaw_noise:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.localiser_correlation:
    kind: float
    range: [0, 1]
    nodes: [simulator]
    live: false
  simulator.localiser_takes_initialpose:
    kind: bool
    nodes: [simulator]
    live: false
  simulator.seed:
    kind: int
    range: [0, 1000000000.0]
    nodes: [simulator]
    live: false
  world.discs:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: [simulator]
    live: false
  world.walls:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: [simulator]
    live: false
  world.glass:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: [simulator]
    live: false
  world.glass_angle:
    kind: float
    range: [0, 1.57]
    nodes: [simulator]
    live: false
  world.boxes:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: [simulator]
    live: false
  simulator.scan_height:
    kind: float
    range: [0, 10]
    nodes: [simulator]
    live: false
  simulator.robot_height:
    kind: float
    range: [0.01, 10]
    nodes: [simulator]
    live: false
  world.map:
    kind: string
    nodes: [simulator]
    live: false
  world.movers:
    kind: floats
    range: [-1000000.0, 1000000.0]
    nodes: [simulator]
    live: false
  world.mover_times:
    kind: floats
    range: [0, .inf]
    nodes: [simulator]
    live: false
  world.movers_pace:
    kind: bool
    nodes: [simulator]
    live: false
  world.walkers:
    kind: strings
    nodes: [simulator]
    live: false
  world.walker_speeds:
    kind: floats
    range: [0.01, 10]
    nodes: [simulator]
    live: false
  world.walker_starts:
    kind: floats
    range: [0, 1000000.0]
    nodes: [simulator]
    live: false
  world.walkers_repeat:
    kind: bool
    nodes: [simulator]
    live: false
  world.walkers_make_way:
    kind: bool
    nodes: [simulator]
    live: false
  world.walks:
    kind: string
    nodes: [simulator]
    live: false
  world.walks_frame_rate:
    kind: float
    range: [0.001, 1000000000.0]
    nodes: [simulator]
    live: false
  world.walks_skip:
    kind: float
    range: [0, 1000000.0]
    nodes: [simulator]
    live: false
nodes:
  controller_node:
    name: wclf_controller
    config: turtlebot4
    in: {goal_pose: geometry_msgs/msg/PoseStamped, odom: nav_msgs/msg/Odometry, scan: sensor_msgs/msg/LaserScan, wclf_controller/cmd_vel_in: geometry_msgs/msg/Twist,
      wclf_controller/follow: nav_msgs/msg/Path}
    out: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, cmd_vel: geometry_msgs/msg/Twist, wclf_controller/grid: nav_msgs/msg/OccupancyGrid,
      wclf_controller/heartbeat: std_msgs/msg/Int64, wclf_controller/markers: visualization_msgs/msg/MarkerArray, wclf_controller/path: nav_msgs/msg/Path,
      wclf_controller/plan: nav_msgs/msg/Path, wclf_controller/status: diagnostic_msgs/msg/DiagnosticStatus}
    services: {wclf_controller/cancel: std_srvs/srv/Trigger, wclf_controller/clear: std_srvs/srv/Trigger}
    status: [V, h, mode, verdict, xy_error, yaw_error, distance_left, goal_active, goal_stamp, delay, lag, left_wheel_gain,
      right_wheel_gain, turn_gain, wheel_dead_band, wheel_friction, turning_centre, reason]
  simulator_node:
    name: wclf_simulator
    config: turtlebot4
    in: {cmd_vel: geometry_msgs/msg/Twist}
    out: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, odom: nav_msgs/msg/Odometry, scan: sensor_msgs/msg/LaserScan,
      wclf_simulator/movers: visualization_msgs/msg/MarkerArray, wclf_simulator/status: diagnostic_msgs/msg/DiagnosticStatus,
      wclf_simulator/world: visualization_msgs/msg/MarkerArray}
    services: {wclf_simulator/pause: std_srvs/srv/SetBool}
    status: [x, y, yaw, collisions, least_gap, reason]
  watchdog_node:
    name: wclf_watchdog
    config: turtlebot4
    in: {odom: nav_msgs/msg/Odometry, wclf_controller/heartbeat: std_msgs/msg/Int64}
    out: {cmd_vel: geometry_msgs/msg/Twist}
    services: {}
    status: []
  system_controller_node:
    name: wclf_controller
    config: quadrotor
    in: {state: std_msgs/msg/Float64MultiArray, signals: std_msgs/msg/Float64MultiArray}
    out: {/diagnostics: diagnostic_msgs/msg/DiagnosticArray, input: std_msgs/msg/Float64MultiArray, wclf_controller/status: diagnostic_msgs/msg/DiagnosticStatus}
    services: {}
    status: [V, h, mode, verdict, error, safety, reason]
  plant_node:
    name: wclf_simulator
    config: quadrotor
    in: {input: std_msgs/msg/Float64MultiArray, signals: std_msgs/msg/Float64MultiArray}
    out: {state: std_msgs/msg/Float64MultiArray}
    services: {wclf_simulator/pause: std_srvs/srv/SetBool}
    status: []
