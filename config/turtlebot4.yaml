# Three TurtleBot 4s on ROS 2 Jazzy gather by their odometry. The figures are from Clearpath's and
# iRobot's sources, and no hardware was tried. docs/turtlebots.md has the steps.
mixing: accelerated
motion:
  max_speed: 0.3                  # of 0.306 at most, with the cliff sensors on
  max_turn_rate: 1.5              # of 1.9
  radius: 0.175
  clearance: 0.45
  cmd_vel_type: twist_stamped     # twist on Humble
  pose_frame: start
  relayed_stamps: true            # the Create 3 stamps the odometry, and the Raspberry Pi sends it
  scan_topic: scan
  scan_pose: [-0.04, 0, 1.5708]   # [0.004, 0, 1.5708] on the Lite
robots:                           # without multicast, give each a host: {host: 192.0.2.11, start: ...}
  r1: {start: [0, 0, 0]}
  r2: {start: [2, 0, 3.1416]}
  r3: {start: [1, 2, -1.5708]}
links: [[r1, r2], [r2, r3], [r3, r1]]
