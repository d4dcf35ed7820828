# The share of robot "b".
/b/alpha_centrality:
  ros__parameters:
    z: 0.0
    x0: [2.0, 20.0]
    neighbors: ["a", "c"]
    weights.a: 2.0
    weights.c: 0.5
    alpha: "auto"
    alpha_fraction: 0.7
    rate: 10.0
    mixing: "cascade"
    epsilon: 0.25
    schedule: "lockstep"
    tolerance: 1.0e-06
    neighbor_timeout: 0.0
    startup_timeout: 30.0
