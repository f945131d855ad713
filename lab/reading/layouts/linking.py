"""Linked tables: results in one, and their samples' details in another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from lab.common.advice import IN_A_PROFILE
from lab.common.problems import InputError, Problem
from lab.reading.layouts.headings import SAMPLE_ROLES
from lab.reading.layouts.table import ANNOTATIONS, RoleTable, joined

_KEYS = ("sample", "label")
_EXTRAS = ("flow", "flow_unit", *ANNOTATIONS)
"""All that a table with its own sites and dates can lack."""
_LISTED_TWICE = "the table of samples lists this sample twice, with different details"


def linked(table: RoleTable, lists: Sequence[RoleTable]) -> RoleTable:
    """A table of results with the details that lists of samples hold for it."""
    if table.is_dated and "site" in table.frame:
        lists = [_only_extras(samples) for samples in lists if set(_EXTRAS) & set(samples.frame)]
    best = max(lists, key=lambda samples: _overlap(table, samples), default=None)
    if best and (key := shared_key(table, best)):
        return _with_details(table, key, best.frame)
    if table.is_dated:
        return table
    cause = (
        "there is no date of sampling. If the lab sent a table of samples too, read the two "
        "together; or name the date's column " + IN_A_PROFILE
    )
    raise InputError(Problem(table.understood.source.at(table.understood.row), cause))


def _only_extras(samples: RoleTable) -> RoleTable:
    return replace(samples, frame=samples.frame.filter([*_KEYS, *_EXTRAS]))


def _common(table: RoleTable, samples: RoleTable, key: str) -> set[str]:
    return set(table[key].values).intersection(samples[key].values) - {""}


def _overlap(table: RoleTable, samples: RoleTable) -> int:
    return max(len(_common(table, samples, key)) for key in _KEYS)


def shared_key(table: RoleTable, samples: RoleTable) -> str:
    """The role by which a table of results names samples of a list, if it names any."""
    return next((key for key in _KEYS if _common(table, samples, key)), "")


def _with_details(table: RoleTable, key: str, samples: pd.DataFrame) -> RoleTable:
    roles = [role for role in samples.columns if role in {*SAMPLE_ROLES, *_EXTRAS} - {"remark"}]
    carried = [*roles, *(role for role in ("other_sample", "remark") if role in samples)]
    samples = samples[carried].astype(object).drop_duplicates(roles)
    samples["fault"] = np.where(samples[key].duplicated(keep=False), _LISTED_TWICE, "")
    found = samples.drop_duplicates(key).set_index(key).reindex(table.frame[key].astype(object))
    missing = "" if table.is_dated else "this sample is not in the table of samples"
    found = found.fillna({"fault": missing}).fillna("").set_axis(table.frame.index)
    frame = table.frame.copy()
    for role in found.columns:
        if role not in frame:
            frame[role] = found[role]
        elif role in ("sample_type", "collection", "fault", *ANNOTATIONS):
            frame[role] = list(map(joined, frame[role], found[role]))
    return replace(table, frame=frame)
