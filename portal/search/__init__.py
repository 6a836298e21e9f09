"""Finding a series by the words that the trade uses."""
