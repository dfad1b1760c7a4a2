"""The standard measures of pseudorandomness: those of Mauduit and Sárközy,
complexities, Gowers norms.
"""
