"""Linked tables: results in one, and their samples' details in another."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError, Problem
from lab.reading.layouts.dates_in_names import dated_by_names
from lab.reading.layouts.headings import SAMPLE_ROLES
from lab.reading.layouts.planned import with_planned_details
from lab.reading.layouts.table import ANNOTATIONS, RoleTable, joined
from lab.reading.request import FindPlanned

_KEYS = ("sample", "label", "other_sample")
_FLOWS = ("flow", "flow_unit")
_EXTRAS = (*_FLOWS, *ANNOTATIONS)
"""All that a table with its own sites and dates can lack."""
_DETAILS = SAMPLE_ROLES.union(_EXTRAS) - {"remark"}
"""Those in which two rows for one sample must agree."""
_ALSO_CARRIED = ["other_sample", "remark", "fault"]
_ADDING_UP = ("sample_type", "collection", "fault", *ANNOTATIONS)
"""What both tables say of these counts."""
_LISTED_TWICE = "the table of samples lists this sample twice, with different details"


class Link(NamedTuple):
    """The roles under which two tables name the same samples. The labs' headings often differ."""

    in_results: str
    in_list: str


def linked(
    table: RoleTable, lists: Sequence[RoleTable], find_planned: FindPlanned | None = None
) -> RoleTable:
    """A table of results with the details that lists of samples, or the plan, hold for it."""
    if table.is_dated and "site" in table.frame:
        lists = [_only_extras(samples) for samples in lists if set(_EXTRAS) & set(samples.frame)]
    if links := [(link, samples) for samples in lists if (link := shared_key(table, samples))]:
        best = max(links, key=lambda found: len(_common(table, found[1], found[0])))
        table = _with_details(table, best[0], _as_one(table, *best, others=lists))
    table = with_planned_details(table, find_planned)
    if links or table.is_dated:
        return table
    if dated := dated_by_names(table):
        return dated
    cause = (
        "there is no date of sampling. If the lab sent a table of samples too, read the two "
        "together; or name the date's column " + IN_A_PROFILE
    )
    raise InputError(Problem(table.understood.source.at(table.understood.row), cause))


def lists_for(
    table: RoleTable, lists: list[RoleTable], results: list[RoleTable]
) -> list[RoleTable]:
    """A list of samples that has a field's pH in it too is among the tables of `results`."""
    if table.is_dated or any(shared_key(table, samples) for samples in lists):
        return lists
    wide = (other for other in results if other.is_dated and other.samples)
    return [
        replace(other, frame=pd.concat(other.samples).astype(object).fillna("")) for other in wide
    ]


def _only_extras(samples: RoleTable) -> RoleTable:
    return replace(samples, frame=samples.frame.filter([*_KEYS, *_EXTRAS]))


def _common(table: RoleTable, samples: RoleTable, link: Link) -> set[str]:
    return set(table[link.in_results].values).intersection(samples[link.in_list].values) - {""}


def shared_key(table: RoleTable, samples: RoleTable) -> Link | None:
    """How a table of results names samples of a list, if it names any. Like roles come first."""
    links = sorted(map(Link._make, product(_KEYS, _KEYS)), key=lambda link: link[0] != link[1])
    return next((link for link in links if _common(table, samples, link)), None)


def _as_one(
    table: RoleTable, link: Link, best: RoleTable, others: Sequence[RoleTable]
) -> pd.DataFrame:
    """The best list, and from any others, such as another month's, the samples that it lacks."""
    frames = [best.frame]
    lacking = set(table[link.in_results].values).difference(best[link.in_list].values) - {""}
    for other in others:
        if found := lacking.intersection(other[link.in_list].values):
            frames.append(other.frame[other[link.in_list].where(found.__contains__)])
    return pd.concat(frame.astype(object) for frame in frames).fillna("")


def _with_details(table: RoleTable, link: Link, samples: pd.DataFrame) -> RoleTable:
    roles = [role for role in samples.columns if role in _DETAILS or role == link.in_list]
    carried = list(dict.fromkeys([*roles, *samples.columns.intersection(_ALSO_CARRIED)]))
    samples = samples[carried].drop_duplicates(roles)
    keys = samples[link.in_list]
    samples["fault"] = np.where(
        keys.duplicated(keep=False), _LISTED_TWICE, samples.get("fault", "")
    )
    found = samples.set_index(link.in_list)[~keys.duplicated().to_numpy()]
    found = found.reindex(table.frame[link.in_results].astype(object))
    missing = "" if table.is_dated else "this sample is not in the table of samples"
    found = found.fillna({"fault": missing}).fillna("").set_axis(table.frame.index)
    frame = table.frame.copy()
    for role in found.columns:
        if role not in frame:
            frame[role] = found[role]
        elif role in _ADDING_UP:
            frame[role] = list(map(joined, frame[role], found[role]))
        elif role not in _FLOWS:
            frame[role] = np.where(frame[role] == "", found[role], frame[role])
    return replace(table, frame=frame)
