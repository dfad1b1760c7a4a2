"""From a name, a file or a typed text to a sequence, a matrix or a signal."""
