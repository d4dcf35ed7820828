# Fifteen scattered robots that hear only those within 3 m. They gather, and their links form as
# they close in. See it with:
#   alpha-centrality simulate scatter15.yaml --record bag && alpha-centrality plot bag -o scatter.gif
version: 1
range: 3.0
max_neighbors: 8
mixing: accelerated
motion: {}

robots:
  r1: {start: [-5.6, 2.4, -0.4], z: 4}   # its word counts for more
  r2: {start: [-5.2, -0.2, 0.3]}
  r3: {start: [-4.6, -2.8, 1.2]}
  r4: {start: [-3.1, 3.3, -2.0]}
  r5: {start: [-2.7, 0.7, 2.6]}
  r6: {start: [-1.9, -3.3, -0.9]}
  r7: {start: [-0.4, 2.9, 0.8]}
  r8: {start: [-0.3, -1.0, -2.7]}
  r9: {start: [1.0, -3.5, 1.9]}
  r10: {start: [1.8, 1.2, -1.3]}
  r11: {start: [2.4, 3.6, 3.0]}
  r12: {start: [3.2, -1.7, 0.1]}
  r13: {start: [4.6, 0.9, -0.6]}
  r14: {start: [5.1, 3.4, 2.2]}
  r15: {start: [5.6, -3.0, -2.2]}
