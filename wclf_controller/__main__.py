"""`python -m wclf_controller` is the `wclf` command."""

from ._cli.main import main

raise SystemExit(main())
