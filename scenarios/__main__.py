"""`python -m scenarios` is the `base-model` command, for when scripts are not on the PATH."""

from scenarios.cli import main

raise SystemExit(main())
