"""Limits on input, far above real use. They keep a wrong or hostile file from exhausting memory."""

MEGABYTE = 2**20
SWARM_FILE_BYTES = 16 * MEGABYTE
TABLE_BYTES = 512 * MEGABYTE  # edge lists and Matrix Market
OTHER_GRAPH_BYTES = 64 * MEGABYTE  # the readers of the other formats need far more memory a byte
LINE_LENGTH = MEGABYTE
ROBOTS = 2_000_000
WEIGHTS = 30_000_000
VALUES = 20_000_000  # robots times the length of x0
SIMULATED_ROBOTS = 100_000
YAML_DEPTH = 32
YAML_NODES = 1_000_000  # an alias counts as all that it stands for
