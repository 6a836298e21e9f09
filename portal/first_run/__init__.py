"""From an empty folder to a first price: the one-time link, and the steps after it."""
