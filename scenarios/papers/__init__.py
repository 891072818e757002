"""The exercises of the five papers, built on the library."""
