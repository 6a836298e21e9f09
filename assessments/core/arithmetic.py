"""The editions of the arithmetic. A trace names the one that made it, and replays under it."""

# Tests each report of a deal on its own, and weighs companies, not groups.
FIRST_EDITION = 1
# Tests trades, weighs groups, and pairs like contracts.
EDITION = 2
