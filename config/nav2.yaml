# Three robots that run Nav2 under the namespaces r1, r2 and r3, on one map. They stand still until
# they are given an order. docs/nav2.md has the steps.
mixing: accelerated
motion:
  pose_type: tf                 # map -> odom -> base_link, on /ROBOT/tf
  driver: nav2
  cmd_vel_in: cmd_vel_gate      # where Nav2's commands go, in place of cmd_vel
  cmd_vel_type: twist           # what the base takes
  max_speed: 0.3
  radius: 0.22                  # robot_radius in Nav2's parameters
  clearance: 0.55               # two radii, and room for the localisers' errors
robots:                         # Nav2 stops up to 0.25 m short, so the places are well apart
  r1: {offset: [0.8, 0]}
  r2: {offset: [-0.4, 0.7]}
  r3: {offset: [-0.4, -0.7]}
links: [[r1, r2], [r2, r3], [r3, r1]]
