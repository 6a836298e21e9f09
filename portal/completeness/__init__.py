"""What a feed lacks: which prices are out, which are awaited, and which will never come."""
