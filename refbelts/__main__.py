"""`python -m refbelts`."""

from refbelts._cli.main import main

if __name__ == "__main__":
    main()
