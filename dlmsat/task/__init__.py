"""What the engines of one solve share: its settings, limits, best answer and hints."""
