"""Finding savings: the changes that a consultant would try, raced against each other and then judged."""

from mdirp.whatif.suggesting.race import suggest
from mdirp.whatif.suggesting.suggestions import Suggestion, Suggestions

__all__ = ["Suggestion", "Suggestions", "suggest"]
