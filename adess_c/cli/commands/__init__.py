"""One module for each command; its `register(commands)` adds the parser and sets `run`."""
