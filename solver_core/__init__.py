"""The planning: one folder a model. Nothing here knows sheets, cells or Excel."""
