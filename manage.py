#!/usr/bin/env python
"""Rafveita's commands, run from a checkout."""

from utility.cli import main

if __name__ == "__main__":
    main()
