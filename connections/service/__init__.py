"""Service connections (heimtaugar): the line from the grid to a building."""
