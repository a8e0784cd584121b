"""The console script, and `python -m refbelts`."""

import sys


def main() -> None:
    """Load the command line and run it, so that Ctrl-C ends even the loading cleanly."""
    try:
        # mpmath imports this under a bare `except`, which would swallow an interrupt.
        import gmpy2  # noqa: F401

        from refbelts._cli.main import run_console

        sys.exit(run_console())
    except KeyboardInterrupt:
        print("refbelts: interrupted", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
