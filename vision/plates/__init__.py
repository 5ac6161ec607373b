"""The plate in a photo: its slot grid, outline and the state of each slot."""

from vision.plates.find import FoundPlate, find_plates, learn_pattern
from vision.plates.locate import locate_plates
from vision.plates.view import PlateView

__all__ = ["FoundPlate", "PlateView", "find_plates", "learn_pattern", "locate_plates"]
