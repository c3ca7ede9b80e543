"""Linear programs: ``routes`` is the call, ``solution`` its result, and ``strategy`` chooses among the ways below."""
