"""The "sweep" kind of run: one setting over a range. It publishes what a "whatif" run does."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from mdirp.model.policy import Policy
from mdirp.runs.records import Contents
from mdirp.runs.tasks import Task
from mdirp.runs.whatif_task import HeadStart, filled, publish, require_sound
from mdirp.whatif import Sweep, sweep
from mdirp.whatif.sweeping import Axis, blank_sweep


class Request(HeadStart):
    policies: Annotated[tuple[Policy, ...], Field(min_length=1)]
    axis: Axis


def blank_of(contents: Contents) -> Sweep:
    request = Request.model_validate(contents.request)
    return blank_sweep(contents.instance, request.axis, request.policies)


def filled_sweep(blank: Sweep, contents: Contents) -> Sweep:
    return replace(blank, comparison=filled(blank.comparison, contents.parts))


def run(task: Task) -> None:
    request = Request.model_validate(task.request)
    sweep(
        task.instance,
        request.axis.key,
        request.axis.values,
        request.policies,
        scale=request.axis.scale,
        sites=request.axis.sites,
        product=request.axis.product,
        vehicle=request.axis.vehicle,
        on_progress=lambda so_far: publish(task, so_far.comparison),
        **request.options(task),
    )


def verify(contents: Contents) -> None:
    require_sound(filled_sweep(blank_of(contents), contents).comparison)
