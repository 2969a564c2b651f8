"""The land behind a map: coasts, rivers, borders and names, cut to the area in view."""
