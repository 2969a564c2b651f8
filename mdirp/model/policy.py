"""The four pairs of refill policies, written plants first."""

from collections.abc import Iterable
from enum import StrEnum

from mdirp.errors import InputError
from mdirp.wording import quoted


class Policy(StrEnum):
    """ML allows any quantity that fits; OU fills the tank exactly."""

    ML_ML = "ML-ML"
    OU_ML = "OU-ML"
    ML_OU = "ML-OU"
    OU_OU = "OU-OU"

    @classmethod
    def parse(cls, text: str) -> "Policy":
        try:
            return cls(str(text).strip().upper().replace("_", "-"))
        except ValueError:
            raise InputError(f"{quoted(text)} is not a policy pair. Use one of {', '.join(cls)}.") from None

    @classmethod
    def parse_some(cls, texts: str | Iterable[str]) -> tuple["Policy", ...]:
        """One pair or several, each once, in the order given."""
        pairs = tuple(dict.fromkeys(map(cls.parse, [texts] if isinstance(texts, str) else texts)))
        if not pairs:
            raise InputError(f"No policy pair was chosen. Choose from {', '.join(cls)}.")
        return pairs

    @property
    def fills_plants(self) -> bool:
        return self.startswith("OU")

    @property
    def fills_customers(self) -> bool:
        return self.endswith("OU")

    @property
    def description(self) -> str:
        return {
            "ML-ML": "Any quantity",
            "OU-ML": "Fill plants' tanks",
            "ML-OU": "Fill customers' tanks",
            "OU-OU": "Fill all tanks",
        }[self]

    def admits(self, other: "Policy") -> bool:
        """Whether every plan under `other` is also a plan under this pair."""
        return self.fills_plants <= other.fills_plants and self.fills_customers <= other.fills_customers
