#!/usr/bin/env python
"""Django's commands, the same as `ddp manage`."""

import sys

from ddp_web.cli.main import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
