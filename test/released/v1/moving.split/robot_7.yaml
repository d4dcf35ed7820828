# The share of robot "7".
/robot_7/alpha_centrality:
  ros__parameters:
    z: 1.0
    x0: [0.0, 0.9]
    neighbors: ["Sud"]
    weights.Sud: 1.0
    control.target: "equal"
    control.min_weight: 0.1
    control.max_weight: 4.0
    alpha: 0.2
    alpha_fraction: 0.8
    rate: 10.0
    mixing: "accelerated"
    epsilon: 0.0
    schedule: "free"
    tolerance: 0.0001
    neighbor_timeout: 3.0
    startup_timeout: 20.0
    static_peers: ["127.0.0.1"]
/robot_7/motion:
  ros__parameters:
    start: [0.0, 0.9, -1.6]
    offset: [1.01, 0.0]
    max_speed: 0.25
    max_turn_rate: 1.5
    clearance: 0.35
    margin: 0.08
    arrival_distance: 0.04
    wait_for_settled: false
    rate: 10.0
    pose_timeout: 0.6
    consensus_timeout: 3.0
    pose_topic: "/mocap/{robot}"
    pose_type: "pose_stamped"
    pose_frame: "world"
    cmd_vel_topic: "base/cmd_vel"
    cmd_vel_type: "twist_stamped"
    stop_topic: "/halt"
    others: ["tb_1", "Sud"]
    other_starts: [-0.8, 0.0, 0.8, 0.0]
