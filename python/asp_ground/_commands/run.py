"""Runs `ground-solve` under the name that the first argument gives."""

import sys

from asp_ground._solve import main

if __name__ == "__main__":
    del sys.argv[0]
    main()
