#!/usr/bin/env python
"""The `integrity` command, for a checkout."""

import sys

from integrity.cli import main

if __name__ == "__main__":
    sys.exit(main())
