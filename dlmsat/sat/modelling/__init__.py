"""From the user's terms to the clauses and whole rows that the engines take, and back."""
