rosbag2_bagfile_information:
  version: 8
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 1798131072949377261
  duration:
    nanoseconds: 20144608896
  message_count: 1775
  topics_with_message_count:
  - topic_metadata:
      name: /alpha_centrality/swarm
      type: std_msgs/msg/String
      serialization_format: cdr
      offered_qos_profiles: "- avoid_ros_namespace_conventions: false\n  deadline:\n
        \   nsec: 854775807\n    sec: 9223372036\n  depth: 1\n  durability: 1\n  history:
        1\n  lifespan:\n    nsec: 854775807\n    sec: 9223372036\n  liveliness: 1\n
        \ liveliness_lease_duration:\n    nsec: 854775807\n    sec: 9223372036\n  reliability:
        1\n"
      type_description_hash: RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18
    message_count: 1
  - topic_metadata:
      name: /Sud/alpha_centrality/state
      type: alpha_centrality_ros/msg/State
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_6fdd251ff28e4333f796a9dcb9feae3ea217534ac461b06f96b19fd648239b45
    message_count: 182
  - topic_metadata:
      name: /Sud/alpha_centrality/estimate
      type: alpha_centrality_ros/msg/Estimate
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_1a0ec71ef74139516161b55d34478cbdae95821cc59872a4d853e642f0d0ab82
    message_count: 181
  - topic_metadata:
      name: /Sud/alpha_centrality/control
      type: alpha_centrality_ros/msg/ControlStatus
      serialization_format: cdr
      offered_qos_profiles: "- avoid_ros_namespace_conventions: false\n  deadline:\n
        \   nsec: 854775807\n    sec: 9223372036\n  depth: 1\n  durability: 1\n  history:
        1\n  lifespan:\n    nsec: 854775807\n    sec: 9223372036\n  liveliness: 1\n
        \ liveliness_lease_duration:\n    nsec: 854775807\n    sec: 9223372036\n  reliability:
        1\n"
      type_description_hash: RIHS01_7d3d194827503b4d0ae4a33561d1e0d5caabf8725d937a99e1a01ee25c3cfa14
    message_count: 2
  - topic_metadata:
      name: /alpha_centrality/announcements
      type: alpha_centrality_ros/msg/Announcement
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_9a0359cab10be63d4f8c6e4edb1f045e99ffa06b8bc5935e3664194c1a06e086
    message_count: 60
  - topic_metadata:
      name: /tb_1/alpha_centrality/state
      type: alpha_centrality_ros/msg/State
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_6fdd251ff28e4333f796a9dcb9feae3ea217534ac461b06f96b19fd648239b45
    message_count: 180
  - topic_metadata:
      name: /tb_1/alpha_centrality/estimate
      type: alpha_centrality_ros/msg/Estimate
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_1a0ec71ef74139516161b55d34478cbdae95821cc59872a4d853e642f0d0ab82
    message_count: 179
  - topic_metadata:
      name: /tb_1/alpha_centrality/control
      type: alpha_centrality_ros/msg/ControlStatus
      serialization_format: cdr
      offered_qos_profiles: "- avoid_ros_namespace_conventions: false\n  deadline:\n
        \   nsec: 854775807\n    sec: 9223372036\n  depth: 1\n  durability: 1\n  history:
        1\n  lifespan:\n    nsec: 854775807\n    sec: 9223372036\n  liveliness: 1\n
        \ liveliness_lease_duration:\n    nsec: 854775807\n    sec: 9223372036\n  reliability:
        1\n"
      type_description_hash: RIHS01_7d3d194827503b4d0ae4a33561d1e0d5caabf8725d937a99e1a01ee25c3cfa14
    message_count: 2
  - topic_metadata:
      name: /robot_7/alpha_centrality/state
      type: alpha_centrality_ros/msg/State
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_6fdd251ff28e4333f796a9dcb9feae3ea217534ac461b06f96b19fd648239b45
    message_count: 180
  - topic_metadata:
      name: /robot_7/alpha_centrality/estimate
      type: alpha_centrality_ros/msg/Estimate
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_1a0ec71ef74139516161b55d34478cbdae95821cc59872a4d853e642f0d0ab82
    message_count: 179
  - topic_metadata:
      name: /robot_7/alpha_centrality/control
      type: alpha_centrality_ros/msg/ControlStatus
      serialization_format: cdr
      offered_qos_profiles: "- avoid_ros_namespace_conventions: false\n  deadline:\n
        \   nsec: 854775807\n    sec: 9223372036\n  depth: 1\n  durability: 1\n  history:
        1\n  lifespan:\n    nsec: 854775807\n    sec: 9223372036\n  liveliness: 1\n
        \ liveliness_lease_duration:\n    nsec: 854775807\n    sec: 9223372036\n  reliability:
        1\n"
      type_description_hash: RIHS01_7d3d194827503b4d0ae4a33561d1e0d5caabf8725d937a99e1a01ee25c3cfa14
    message_count: 2
  - topic_metadata:
      name: /alpha_centrality/motion
      type: alpha_centrality_ros/msg/MotionStatus
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_429968a5919ff3d251c4b79584c3cc1ba3deffbc619a449548b223b2c8c76d75
    message_count: 261
  - topic_metadata:
      name: /diagnostics
      type: diagnostic_msgs/msg/DiagnosticArray
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e
    message_count: 114
  - topic_metadata:
      name: /alpha_centrality/poses
      type: alpha_centrality_ros/msg/RobotPose
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_a15f33aa516ff13b9e3a3cb29a197c91a77fff77c13096ba7fecdd9c2ce77625
    message_count: 252
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - moving.bag_0.mcap
  files:
  - path: moving.bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 1798131072949377261
    duration:
      nanoseconds: 20144608896
    message_count: 1775
  custom_data: null
  ros_distro: ''
