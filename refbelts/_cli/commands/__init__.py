"""One module for each command, named after it, with its Click object under `command`.

`refbelts --help` imports them all, so each loads its heavy libraries only when it runs.
"""
