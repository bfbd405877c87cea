"""The `wclf` command. Each subcommand has a module of its name with `run(arguments)`."""
