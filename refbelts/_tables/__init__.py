"""Catalogues and event lists: from a user's table to intervals, and back to a table."""
