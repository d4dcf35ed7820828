# Eight robots agree on a temperature and on a target that two of them see.
#
#   alpha-centrality run config/sensing.yaml
#
# The typed readings stand in for sensors, each until a message arrives on the robot's own topic.
mixing: accelerated
inputs:
  heat:
    topic: temperature
    type: sensor_msgs/msg/Temperature
    field: temperature
    outlier_distance: 3
  target:
    topic: seen
    type: geometry_msgs/msg/PointStamped
    field: [point.x, point.y]
    frame: map
    timeout: 1
robots:
  r1: {x0: {heat: 20.4, target: [3.1, 1.9]}}
  r2: {x0: {heat: 19.8, target: [2.9, 2.1]}}
  r3: {x0: {heat: 20.1}}
  r4: {x0: {heat: 500}}     # a broken thermometer
  r5: {x0: {heat: 19.6}}
  r6: {x0: {heat: 20.2}}
  relay1: {}                # no sensors, but they learn both answers
  relay2: {}
links: [[r1, r2], [r2, r3], [r3, relay1], [relay1, r4], [r4, r5], [r5, r6], [r6, relay2], [relay2, r1], [r2, r6]]
