"""Style sheets, scripts, the theme and the logo."""

from pathlib import Path

STATIC = Path(__file__).parent
