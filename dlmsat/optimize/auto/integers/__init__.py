"""How ``auto`` chooses the integer variables of a mixed problem."""
