import sys

from shigen.cli import main

sys.exit(main())
