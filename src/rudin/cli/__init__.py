"""The command line: one thin file a command. Only here is anything printed."""
