"""The power of a planned study, and the sample size that gives a power."""
