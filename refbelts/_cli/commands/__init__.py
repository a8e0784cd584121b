"""One module for each command but the models', named after it, with its object under `command`.

`_cli.main` lists each under a heading of the help.

`refbelts --help` imports them all, so each loads its heavy libraries only when it runs.
"""
