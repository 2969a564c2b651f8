"""The plain kernels, as the search sees them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.model.policy import Policy
from mdirp.solving.search.engine import Found
from mdirp.solving.search.machinery.records import Table
from mdirp.solving.search.plain import encoding
from mdirp.solving.search.plain.chain import Chain
from mdirp.solving.search.plain.kernels.tables import Network, Solution
from mdirp.solving.search.plain.tours import serving_plants

_TINY = 8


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

    @property
    def breeds(self) -> bool:
        """Crossing takes whole plants. In a tiny network each chain finds the best plan by itself."""
        return len(self.net.plants) > 1 and len(self.net.customers) > _TINY

    def child(self, one: Found, other: Found | None, seed: np.random.SeedSequence) -> Chain:
        chain = self.chain(seed)
        chain.inherit(one, other)
        return chain

    def traits(self, solution: Solution) -> Table:
        return serving_plants(solution).ravel()

    def encode(self, plan: Plan) -> Solution:
        return encoding.encode_plan(self.instance, self.net, plan)

    def decode(self, solution: Solution) -> Plan:
        return encoding.decode(self.instance, self.net, self.policy, solution)
