"""The subcommands: options in, tables and JSON out. No maths."""
