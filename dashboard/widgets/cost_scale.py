"""The controls over a chart of cost shares."""

from typing import NamedTuple

import streamlit as st

from mdirp.views.costs import LabelledCosts, beyond_logistics

from .basics import caption


class CostScale(NamedTuple):
    shares: bool
    logistics: bool


def cost_scale(costs: LabelledCosts, span: str = "") -> CostScale:
    """Logistics alone is offered only where other costs can dwarf it. `span` is the time they cover."""
    with st.container(horizontal=True, vertical_alignment="center"):
        scale = st.segmented_control(
            "Costs as", ["Shares", "Amounts"], default="Shares", required=True, label_visibility="collapsed"
        )
        alone = False
        if without := beyond_logistics(cost for _, cost in costs):
            alone = st.toggle(
                "Logistics alone", help=f"Leaves out {without}.", key="logistics", persist_state="session"
            )
        if without or span:
            caption(f"{scale} of the {'logistics' if alone else 'total'} cost {span}".strip())
    return CostScale(scale == "Shares", alone)
