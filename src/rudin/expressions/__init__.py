"""The small language of `derive` and `total`. It is parsed, and never given to Python."""
