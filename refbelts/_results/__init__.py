"""The objects that results come in, whatever the model."""
