"""Market talk, read into proposed deals, bids and offers."""
