import random
from itertools import product

import pytest

from mdirp.model.compartments import assign


def holds(sizes, amounts, owners):
    return all(
        sum(size for size, owner in zip(sizes, owners, strict=True) if owner == index) >= amount - 1e-4
        for index, amount in enumerate(amounts)
    )


def by_brute_force(sizes, amounts):
    return any(holds(sizes, amounts, owners) for owners in product(range(len(amounts)), repeat=len(sizes)))


def nearly_full(rng, sizes, parts):
    """Amounts that come close to all the room, where a quick rule goes wrong."""
    cuts = sorted(rng.uniform(0, sum(sizes)) for _ in range(parts - 1))
    share = rng.uniform(0.75, 1)
    return [round(share * (high - low)) for low, high in zip([0, *cuts], [*cuts, sum(sizes)], strict=True)]


def test_an_assignment_is_found_exactly_when_brute_force_finds_one():
    rng, outcomes = random.Random(1), []
    for _ in range(600):
        sizes = [rng.randint(2, 9) for _ in range(rng.randint(1, 6))]
        amounts = nearly_full(rng, sizes, rng.randint(1, 4))
        owners = assign(sizes, amounts)
        assert (owners is not None) == by_brute_force(sizes, amounts), (sizes, amounts)
        assert owners is None or holds(sizes, amounts, owners)
        outcomes.append(owners is not None)
    assert 100 < sum(outcomes) < 500


@pytest.mark.parametrize("seed", range(20))
def test_twelve_unlike_compartments_filled_to_the_brim_are_assigned_and_a_drop_more_is_not(seed):
    rng = random.Random(seed)
    sizes = rng.sample(range(1000, 9000), 12)
    owners = [rng.randrange(5) for _ in sizes]
    amounts = [sum(s for s, owner in zip(sizes, owners, strict=True) if owner == i) for i in range(5)]
    assert holds(sizes, amounts, assign(sizes, amounts))
    assert assign(sizes, [amounts[0] + 0.01, *amounts[1:]]) is None


def test_an_amount_within_the_tolerance_takes_no_compartment():
    assert assign([5, 3], [5.00009, 3, 0.00009]) == (0, 1)
    assert assign([5, 3], [5, 3, 0.001]) is None
