# The share of robot "tb-1".
/tb_1/alpha_centrality:
  ros__parameters:
    z: 2.0
    x0: [-0.8, 0.0]
    start: [-0.8, 0.0, 0.0]
    alpha: 0.2
    alpha_fraction: 0.8
    rate: 10.0
    mixing: "accelerated"
    epsilon: 0.0
    schedule: "free"
    tolerance: 0.0001
    neighbor_timeout: 0.0
    startup_timeout: 30.0
    min_robots: 2
    angles: "none"
    range: 3.0
    max_neighbors: 4
    pose_topic: "odom"
    pose_type: "odometry"
    pose_frame: "world"
    stop_topic: "/emergency_stop"
/tb_1/motion:
  ros__parameters:
    start: [-0.8, 0.0, 0.0]
    offset: [-0.5, 0.0]
    min_robots: 2
    pose_topic: "odom"
    pose_type: "odometry"
    pose_frame: "world"
    max_speed: 0.3
    max_turn_rate: 2.0
    clearance: 0.3
    margin: 0.1
    arrival_distance: 0.03
    wait_for_settled: false
    rate: 10.0
    pose_timeout: 0.5
    consensus_timeout: 2.0
    cmd_vel_topic: "cmd_vel"
    cmd_vel_type: "twist"
    stop_topic: "/emergency_stop"
    heartbeat_topic: ""
    heartbeat_timeout: 2.0
    scan_topic: "front/scan"
    scan_timeout: 0.8
    scan_pose: [-0.04, 0.0, 1.57]
    walls: [-3.0, -2.0, 3.0, -2.0, 3.0, -2.0, 3.0, 2.0]
    response_timeout: 1.5
    start_tolerance: 0.3
    max_tilt: 0.4
    check_stamps: false
    others: ["Sud", "robot_7"]
    other_starts: [0.8, 0.0, 0.0, 0.9]
