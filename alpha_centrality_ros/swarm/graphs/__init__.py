"""Graph files: edge lists, matrices, GraphML, GML, Pajek and Matrix Market."""
