"""One module per subcommand: a one-line docstring, `add_arguments(parser)` and `run(options)`."""
