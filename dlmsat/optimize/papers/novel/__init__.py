"""Novel: a trace pulls a trajectory through the search range, and local searches start on it."""
