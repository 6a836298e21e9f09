"""Price histories for charts and spreadsheets: any contract, in any unit, side by side."""
