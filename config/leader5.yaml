# Five robots gather near the scout, which has the most influence. Make them equal, and the meeting
# point moves to the middle of where they started:
#
#   ros2 service call /r1/alpha_centrality/set_target alpha_centrality_ros/srv/SetTarget "{equal: true}"
alpha: 0.2
mixing: accelerated
motion: {}
robots:
  scout: {start: [4, 0, 3.1]}
  r1: {start: [-1, 2, 0], weights: {scout: 8, r2: 0.5}}
  r2: {start: [-2, 0.7, 0], weights: {r1: 0.5, r3: 0.5}}
  r3: {start: [-2, -0.7, 0], weights: {r2: 0.5, r4: 0.5}}
  r4: {start: [-1, -2, 0], weights: {scout: 8, r3: 0.5}}
