import sys

from dlmsat.cli import main

sys.exit(main())
