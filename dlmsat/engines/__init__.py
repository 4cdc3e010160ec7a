"""One file for each search. ``portfolio/registry.py`` declares them."""
