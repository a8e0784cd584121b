"""The foundations, which import nothing else of ours: errors, limits, progress, extras, version."""
