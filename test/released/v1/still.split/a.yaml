# The share of robot "a".
/a/alpha_centrality:
  ros__parameters:
    z: 1.0
    x0: [1.0, 10.0]
    neighbors: ["b", "c"]
    weights.b: 2.0
    weights.c: 0.0
    alpha: "auto"
    alpha_fraction: 0.7
    rate: 10.0
    mixing: "cascade"
    epsilon: 0.25
    schedule: "lockstep"
    tolerance: 1.0e-06
    neighbor_timeout: 0.0
    startup_timeout: 30.0
