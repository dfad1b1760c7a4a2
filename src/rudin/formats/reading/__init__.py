"""Reading a sequence, a matrix or a signal from a name, a file or a typed text."""
