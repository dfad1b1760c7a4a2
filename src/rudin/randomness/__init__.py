"""Any sum of products along linear indices, and the standard measures of pseudorandomness."""
