"""One visitor's place in the app: their store, their network and their runs, mirrored in the URL."""

import hashlib

import streamlit as st

from mdirp.model.instance import Instance
from mdirp.runs import Contents, Network, Run, Settings, Store
from mdirp.runs.records import Json

from . import services, visitor

_RUNS_IN_MEMORY = 6


def store() -> Store:
    running = services.current()
    if not running.shared:
        return Store(running.database)
    return Store(running.database, hashlib.sha256(visitor.name().encode()).hexdigest())


def follow_url() -> None:
    """Take up the network and run that the URL names. Called before any page."""
    saved, query = store(), st.query_params
    run = saved.run(query["run"]) if "run" in query else None
    wanted = run.network_id if run and run.network_id else query.get("network")
    network = saved.adopt_network(wanted) if wanted else None
    if ("run" in query and not run) or (wanted and not network):
        st.toast("That link leads to work that has been deleted, or is kept on another machine.")
        query.pop("network", None)
    if network:
        st.session_state["current_network"] = network.id
    if run:
        show_run(run)
    else:
        query.pop("run", None)


def current_network() -> Network:
    """The network being worked on; at first, the opening sample."""
    saved = store()
    network = saved.network(st.session_state.get("current_network", ""))
    network = network or saved.add_network(services.opening_network())
    st.session_state["current_network"] = network.id
    _set_in_url("network", network.id)
    return network


def current_instance() -> Instance:
    return instance_of(current_network())


def instance_of(network: Network) -> Instance:
    return _instance(network.digest, network.name, network.id)


@st.cache_resource(max_entries=12, show_spinner=False)
def _instance(digest: str, name: str, _network_id: str) -> Instance:
    return store().instance(_network_id)


def open_network(instance: Instance) -> Network:
    """Save a network and make it the current one."""
    network = store().add_network(instance)
    select_network(network)
    return network


def select_network(network: Network) -> None:
    st.session_state["current_network"] = network.id
    _set_in_url("network", network.id)
    _set_in_url("run", None)


def start_run(kind: str, name: str, request: Json, settings: Settings, *, on_network: bool = True) -> Run:
    """Queue a run on the current network, or on none, and make it the current one of its kind."""
    run = store().queue_run(kind, name, current_network().id if on_network else None, request, settings)
    show_run(run)
    return run


def show_run(run: Run) -> None:
    """Make a run the current one of its kind."""
    network = store().network(run.network_id) if run.network_id else None
    if run.rechecking:
        rechecking().add(run.id)
    opened = _opened()
    opened.pop(run.id, None)
    opened[run.id] = run.kind, network.digest if network else None
    _set_in_url("run", run.id)


def current_run(*kinds: str) -> Run | None:
    """The run of one of these kinds that was last started or opened on the current network, or on none."""
    digest = current_network().digest
    fitting = [i for i, (kind, on) in reversed(_opened().items()) if kind in kinds and on in (digest, None)]
    run = store().run(fitting[0]) if fitting else None
    _set_in_url("run", run.id if run else None)
    return run


def close_runs(*kinds: str) -> None:
    """Go back to having no current run of these kinds. The runs stay saved."""
    st.session_state["opened_runs"] = {i: about for i, about in _opened().items() if about[0] not in kinds}
    _set_in_url("run", None)


def contents_of(run: Run) -> Contents:
    """A run's network, request and parts. Only what has changed since the last call is read again."""
    saved = store()
    known: dict[str, tuple[int, Json, Json]] = st.session_state.setdefault("run_contents", {})
    revision, request, parts = known.pop(run.id) if run.id in known else (0, saved.request(run.id), {})
    if run.revision > revision:
        revision, parts = run.revision, parts | saved.parts(run.id, after=revision)
    known[run.id] = revision, request, parts
    if len(known) > _RUNS_IN_MEMORY:
        del known[next(iter(known))]
    network = saved.network(run.network_id) if run.network_id else None
    return Contents(instance_of(network) if network else None, request, parts)


def rechecking() -> set[str]:
    """The runs that were opened while their proofs were due a second look."""
    ids: set[str] = st.session_state.setdefault("rechecking", set())
    return ids


def _opened() -> dict[str, tuple[str, str | None]]:
    """Return the kind and the network's digest of each run opened, oldest first."""
    opened: dict[str, tuple[str, str | None]] = st.session_state.setdefault("opened_runs", {})
    return opened


def _set_in_url(key: str, value: str | None) -> None:
    # Each write is an entry in the browser's history, so only changes are written.
    if value is None:
        st.query_params.pop(key, None)
    elif st.query_params.get(key) != value:
        st.query_params[key] = value
