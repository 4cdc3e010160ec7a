"""SAT and weighted MAX-SAT."""
