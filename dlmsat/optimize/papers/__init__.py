"""The methods of the papers: ``csa``, ``cga``, ``csaga``, ``dlm`` and ``novel``."""
