"""The plate in a photo: its slot grid, outline and the state of each slot."""
