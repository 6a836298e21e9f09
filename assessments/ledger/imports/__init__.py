"""The `prices` file: outside series, and history for any series."""
