"""Decision procedures that cover all shifts at once, and independent checkers of their proofs."""
