"""The gap between a plate and the wood, from two photos of one face taken from different sides."""

from vision.embedment.gaps import Embedment, measure_embedment
from vision.embedment.views import EmbedmentView

__all__ = ["Embedment", "EmbedmentView", "measure_embedment"]
