"""`python3 -m spherenuc` is `spherenuc-report`."""

import sys

from ._cli import main

sys.exit(main())
