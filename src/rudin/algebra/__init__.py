"""Groups, digits, finite fields and exact linear algebra."""
