"""`python -m rackzone`."""

from rackzone.cli import main

if __name__ == "__main__":
    main()
