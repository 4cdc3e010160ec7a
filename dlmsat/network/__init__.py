"""Small feed-forward networks, trained by Novel (Shang, 1997, chapter 4)."""

from dlmsat.network.classifier import NetworkClassifier
from dlmsat.network.problems import parity, two_spiral

__all__ = ["NetworkClassifier", "parity", "two_spiral"]
