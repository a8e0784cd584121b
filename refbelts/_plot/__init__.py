"""The drawing behind `refbelts.plot`."""
