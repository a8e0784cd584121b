"""Read the tables that users bring, and write files safely. Start at `reader.open_table`."""
