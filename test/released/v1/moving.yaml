# Every key of format version 1 that a moving swarm can have.
version: 1
alpha: 0.2
rate: 10
mixing: accelerated
schedule: free
tolerance: 1.0e-4
neighbor_timeout: 3
startup_timeout: 20
control: {target: equal, min_weight: 0.1, max_weight: 4}
motion:
  max_speed: 0.25
  max_turn_rate: 1.5
  clearance: 0.35
  margin: 0.08
  arrival_distance: 0.04
  wait_for_settled: false
  rate: 10
  pose_timeout: 0.6
  consensus_timeout: 3
  pose_topic: "/mocap/{robot}"
  pose_type: pose_stamped
  pose_frame: world
  cmd_vel_topic: base/cmd_vel
  cmd_vel_type: twist_stamped
  stop_topic: /halt
robots:
  tb-1: {z: 2, start: [-0.8, 0, 0], offset: [-0.5, 0], host: 127.0.0.1, weights: {Süd: {weight: 2, min: 0.5, max: 3}}}
  Süd: {start: [0.8, 0, 3.1], offset: [0.5, 0], weights: {Süd: 0.5}}
  7: {start: [0, 0.9, -1.6]}
links: [[tb-1, Süd], [Süd, 7]]
