"""The general kernels, as the search sees them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving.search.general import encoding, plans
from mdirp.solving.search.general.chain import Chain
from mdirp.solving.search.general.kernels.tables import Network, Solution


@dataclass(frozen=True)
class Engine:
    instance: Instance
    net: Network
    policy: Policy = Policy.ML_ML

    @classmethod
    def of(cls, instance: Instance) -> Self:
        return cls(instance, encoding.encode_network(instance))

    def under(self, policy: Policy) -> Self:
        return replace(self, net=encoding.under(self.net, policy), policy=policy)

    def chain(self, seed: np.random.SeedSequence) -> Chain:
        return Chain(self.net, seed)

    def encode(self, plan: Plan) -> Solution:
        return plans.encode_plan(self.instance, self.net, plan)

    def decode(self, solution: Solution) -> Plan:
        return plans.decode(self.instance, self.net, self.policy, solution)
