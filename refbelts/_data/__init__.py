"""What was observed, as exact numbers: counts in bins, events, or a measurement."""
