"""Laws: recurrences, closed forms and sharp constants that hold for all N."""
