"""The interval methods, one module each. A model lists those that it offers."""
