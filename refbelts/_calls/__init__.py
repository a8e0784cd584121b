"""The public calls that build on the models: arrays, sets and sensitivity."""
