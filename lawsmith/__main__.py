"""`python -m lawsmith`."""

from lawsmith.cli import main

if __name__ == "__main__":
    main()
