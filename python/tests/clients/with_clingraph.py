"""What the `clingraph` command runs. The package has no `__main__`."""

from clingraph import main

main()
