# The swarm for thermostat.py. Each robot reads /ROBOT/temperature, if it has a thermometer.
inputs:
  heat: {topic: temperature, type: sensor_msgs/msg/Temperature, field: temperature, min: -40, max: 80}
min_robots: 2
links: [[r1, r2], [r2, r3]]
