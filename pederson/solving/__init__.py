"""Linear programs: ``call`` has the calls, ``solution`` their result, and ``chooser`` picks one of the routes."""
