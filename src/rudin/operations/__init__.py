"""Operations on sequences: subsequences, sums, codings, changes of base, weaving and equality."""
