# Three TurtleBot 3 Burgers on ROS 2 Jazzy gather by their wheel odometry. The figures are from
# ROBOTIS's sources, and no hardware was tried. docs/turtlebots.md has the steps.
mixing: accelerated
motion:
  max_speed: 0.2                # of 0.22 at most
  max_turn_rate: 2.0            # of 2.84
  radius: 0.1
  clearance: 0.3                # the tail swings out to 0.125 m
  cmd_vel_type: twist_stamped   # twist on Humble
  pose_frame: start
  scan_topic: scan
  scan_pose: [-0.032, 0, 0]
  # scan_zero_is_clear: true    # with the LDS-01, which reads 0 beyond 3.5 m
  # zero_odometry: true         # with software before 2.2.1, whose heading does not start at 0
robots:                         # without multicast, give each a host: {host: 192.0.2.11, start: ...}
  r1: {start: [0, 0, 0]}
  r2: {start: [2, 0, 3.1416]}
  r3: {start: [1, 2, -1.5708]}
links: [[r1, r2], [r2, r3], [r3, r1]]
