"""One network under one policy pair, as the rest of mdirp sees the kernels."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving import search
from mdirp.solving.search import plans
from mdirp.solving.search.chain import Chain
from mdirp.solving.search.encoding import Encoding
from mdirp.solving.search.plans import Solution
from mdirp.solving.search.siting import Siting


@dataclass(frozen=True)
class Engine:
    encoding: Encoding
    siting: Siting | None
    """Only where some plant is optional."""
    policy: Policy = Policy.ML_ML

    @classmethod
    def of(cls, instance: Instance) -> Self:
        search.SUPPORT.require(arrays_of(instance).rules)
        encoding = Encoding(instance)
        return cls(encoding, Siting(encoding) if encoding.arrays.optional.any() else None)

    def under(self, policy: Policy) -> Self:
        return replace(self, policy=policy)

    def chain(self, seed: np.random.SeedSequence) -> Chain:
        return Chain(self.encoding, self.siting, self.policy, seed)

    def encode(self, plan: Plan) -> Solution:
        return plans.encode_plan(self.encoding, plan)

    def decode(self, solution: Solution, numbered: bool = False) -> Plan:
        """Plans for the paper's problem name no shifts, unless they are to be `numbered`."""
        return plans.decode(
            self.encoding, self.policy, solution, numbered or bool(self.encoding.arrays.rules)
        )
