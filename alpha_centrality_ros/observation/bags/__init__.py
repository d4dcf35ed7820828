"""Writing and reading rosbag2 files."""
