"""Read what a caller gives: exact numbers, levels, units and arrays."""
