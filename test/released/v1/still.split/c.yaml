# The share of robot "c".
/c/alpha_centrality:
  ros__parameters:
    z: 2.0
    x0: [6.0, -30.0]
    neighbors: ["a", "b"]
    weights.a: 0.3
    weights.b: 0.5
    alpha: "auto"
    alpha_fraction: 0.7
    rate: 10.0
    mixing: "cascade"
    epsilon: 0.25
    schedule: "lockstep"
    tolerance: 1.0e-06
    neighbor_timeout: 0.0
    startup_timeout: 30.0
