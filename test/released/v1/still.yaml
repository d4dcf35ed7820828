# The keys of format version 1 that moving.yaml cannot have.
alpha: auto
alpha_fraction: 0.7
epsilon: 0.25
schedule: lockstep
graph: {file: links.csv, undirected: true, weight: strength}
robots:
  a: {x0: [1, 10]}
  b: {x0: [2, 20], z: 0}
  c: {x0: [6, -30], z: 2, weights: {a: 0.3}}
