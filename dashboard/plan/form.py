"""Choosing what to solve, and how."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from mdirp.model.policy import Policy
from mdirp.runs import Run, Settings
from mdirp.runs.plan_task import plan_request
from mdirp.runs.records import Method
from mdirp.views.sentences import METHOD_NAMES, every_policy, policy_name
from mdirp.wording import listing

from ..shell import session

_MEANINGS = {
    Policy.ML_ML: "Maximum level at both ends: a pickup or a visit brings any quantity that fits.",
    Policy.OU_ML: "Order-up-to at the plants: every pickup fills the plant's tank exactly.",
    Policy.ML_OU: "Order-up-to at the customers: every visit fills the customer's tank exactly.",
    Policy.OU_OU: "Order-up-to at both ends: every pickup and every visit fills the tank.",
}
_MEANINGS_WITHOUT_INPUT = {
    Policy.ML_ML: "Maximum level: a visit brings any quantity that fits.",
    Policy.ML_OU: "Order-up-to: every visit fills the customer's tank exactly.",
}
_RACE = "Race: integrated against the paper's"
_METHODS: dict[str, tuple[Method, ...]] = {
    METHOD_NAMES["integrated"]: ("integrated",),
    METHOD_NAMES["three-phase"]: ("three-phase",),
    _RACE: ("integrated", "three-phase"),
    METHOD_NAMES["exact"]: ("exact",),
}


def show() -> None:
    instance = session.current_instance()
    policies = list(instance.policies)
    if len(policies) > 1:
        with st.container(gap="xsmall"):
            policies = [policy for policy in policies if _wanted(policy, instance.needs_input)]
    names = {0: "Pick a policy", 1: f"Solve {listing(policies)}", len(instance.policies): solve_label()}
    label = names.get(len(policies), f"Solve {len(policies)} policies")
    clicked = st.button(
        label,
        type="primary",
        icon=":material/play_arrow:",
        width="stretch",
        disabled=not policies,
        key="solve",
    )
    with st.expander("Solver settings"):
        methods, settings = _settings()
    if clicked and policies:
        start(policies, methods, settings)
        st.rerun()


def solve_label() -> str:
    return f"Solve {every_policy(session.current_instance())}"


def start(
    policies: Sequence[Policy] = (),
    methods: Sequence[Method] = ("integrated",),
    settings: Settings | None = None,
) -> Run:
    """Queue a plan run on the current network, by default under all of its policies."""
    instance = session.current_instance()
    policies = tuple(policies) or instance.policies
    pairs = every_policy(instance).capitalize() if policies == instance.policies else listing(policies)
    name = f"Race of two methods: {pairs}" if len(methods) > 1 else pairs
    return session.start_run("plan", name, plan_request(policies, methods), settings or Settings())


def _wanted(policy: Policy, needs_input: bool) -> bool:
    meaning = (_MEANINGS if needs_input else _MEANINGS_WITHOUT_INPUT)[policy]
    return st.checkbox(policy_name(policy), True, help=meaning, key=f"pair-{policy}", persist_state="session")


def _settings() -> tuple[tuple[Method, ...], Settings]:
    kept: dict[str, Any] = {"persist_state": "session"}
    methods = _METHODS[st.radio("Method", list(_METHODS), key="method", **kept)]
    first, second, third = st.columns(3, gap="xsmall")
    seconds = first.number_input(
        "Seconds",
        1.0,
        10_000.0,
        None,
        5.0,
        "%g",
        placeholder="auto",
        key="seconds",
        help="Per policy.",
        **kept,
    )
    iterations = second.number_input(
        "Iterations", 1, 10**9, None, 10_000, placeholder="auto", key="iterations", **kept
    )
    seed = third.number_input("Seed", 0, 10**9, 0, key="seed", **kept)
    return methods, Settings(method=methods[0], time_limit=seconds, iterations=iterations, seed=seed)
