"""The command line: it reads, calls and shows, and holds no mathematics."""
