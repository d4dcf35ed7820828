# The keys for a moving swarm that version 0.2.0 added.
alpha: 0.2
mixing: accelerated
tolerance: 1.0e-4
min_robots: 2
range: 3
max_neighbors: 4
motion:
  rate: 10
  heartbeat_timeout: 2
  scan_topic: front/scan
  scan_timeout: 0.8
  scan_pose: [-0.04, 0, 1.57]
  walls: [[-3, -2, 3, -2], [3, -2, 3, 2]]
  response_timeout: 1.5
  start_tolerance: 0.3
  max_tilt: 0.4
  check_stamps: false
robots:
  tb-1: {z: 2, start: [-0.8, 0, 0], offset: [-0.5, 0], host: 127.0.0.1}
  Süd: {start: [0.8, 0, 3.1], offset: [0.5, 0]}
  7: {start: [0, 0.9, -1.6]}
