import sys

from pederson.cli import main

sys.exit(main())
