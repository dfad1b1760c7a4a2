"""Golay pairs, complementary sets and complete codes, and the figures of merit of an array."""
