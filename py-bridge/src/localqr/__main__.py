"""`python -m localqr` is the command `localqr`."""

import sys

from localqr._cli.main import main

sys.exit(main())
