# The share of robot "c".
/c/alpha_centrality:
  ros__parameters:
    z: 1.0
    x0: [6.0, 2.5]
    neighbors: ["b"]
    weights.b: "range"
    start: [0.0, 1.5, 1.0]
    alpha: 0.1
    alpha_fraction: 0.8
    rate: 10.0
    mixing: "cascade"
    epsilon: 0.0
    schedule: "free"
    tolerance: 1.0e-06
    neighbor_timeout: 0.0
    startup_timeout: 30.0
    min_robots: 1
    angles: [2]
    range: 2.0
    max_neighbors: 12
    pose_topic: "/mocap/{robot}"
    pose_type: "pose_stamped"
    pose_frame: "start"
