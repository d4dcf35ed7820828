# The share of robot "b".
/b/alpha_centrality:
  ros__parameters:
    z: 1.0
    x0: [2.0, -3.0]
    neighbors: ["a", "c"]
    weights.a: 0.5
    weights.c: 0.9
    start: [5.0, 0.0, 0.0]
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
