"""The only code that drives python-sat, Pindakaas and HiGHS."""
