"""Where an engine runs: on threads, in a worker process, or on a cluster."""
