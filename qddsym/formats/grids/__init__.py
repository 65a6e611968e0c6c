"""The first step in reading a table: from any layout to plain grids of cells. Nothing here knows of pulses."""
