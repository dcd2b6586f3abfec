def mean(values):
    """The mean of no values is 0."""
    return sum(values) / len(values) if values else 0
