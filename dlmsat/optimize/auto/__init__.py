"""``method="auto"``. Start at ``rounds``, which shares the work out among the searches."""
