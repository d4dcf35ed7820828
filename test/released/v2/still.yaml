# The keys of version 0.2.0 that moving.yaml cannot have.
alpha: 0.1
angles: [2]
range: 2
pose_topic: "/mocap/{robot}"
pose_type: pose_stamped
pose_frame: start
graph: {file: links.csv, from: who, to: hears, dbm: true}
robots:
  a: {x0: [1, 3.0], start: [0, 0]}
  b: {x0: [2, -3.0], start: [5, 0]}
  c: {x0: [6, 2.5], start: [0, 1.5, 1]}
