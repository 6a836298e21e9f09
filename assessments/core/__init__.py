"""The arithmetic of price assessment. Nothing here imports Django or reads a clock."""
