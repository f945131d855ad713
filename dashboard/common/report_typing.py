"""Typing a report's samples. Every field outlives an error, a refresh and a change of page."""

from collections.abc import Mapping, Sequence

import streamlit as st

import lab
from dashboard.technician.site_units import typed_flow, usual_first
from dashboard.ui.blocks import label, paragraph
from dashboard.ui.drafts import DraftForm
from dashboard.ui.forms import day_input, needed
from dashboard.ui.pickers import analyte_label
from lab import ANALYTES, Kind, Problem, Result, Sample, analyte_name
from lab.common.problems import attempt, located
from lab.units import Dimension
from overstrength.ledger.self_monitoring.drafts import own_number
from overstrength.views.report_forms import ReportForm

_COMMON = ("bod", "tss", "ph")


def typed_results(
    this: DraftForm, offered: ReportForm, earlier: Sequence[Result], problems: list[Problem]
) -> list[Result]:
    """`earlier` are a returned report's results, with which the fields start."""
    paragraph("Type a number, <5, >2500 or ND. Leave blank what was not measured.", quiet=True)
    units = _analytes_and_units(this, offered, earlier)
    before = _by_sample(earlier)
    count = st.session_state[this.kept("samples", max(1, len(before)))]
    results: list[Result] = []
    for n in range(count):
        was = before[n] if n < len(before) else []
        with st.container(border=True):
            fields = _SampleFields(this, f"Sample {n + 1}", offered, was)
            texts = fields.values(units)
        if any(texts.values()) and (sample := attempt(problems, fields.sample, results)):
            for key, text in texts.items():
                if result := attempt(problems, fields.result, sample, key, text, units[key]):
                    results.append(result)
    if st.button("Add a sample", key=this.key("add")):
        st.session_state[this.key("samples")] = count + 1
        st.rerun()
    return results


def _by_sample(results: Sequence[Result]) -> list[list[Result]]:
    """A second analysis of one analyte gets a set of fields of its own."""
    sets: list[list[Result]] = []
    for result in results:
        for own in sets:
            if own[0].sample == result.sample and all(r.analyte != result.analyte for r in own):
                own.append(result)
                break
        else:
            sets.append([result])
    return sets


def _analytes_and_units(
    this: DraftForm, offered: ReportForm, earlier: Sequence[Result]
) -> dict[str, str]:
    in_units = {result.analyte: result.unit for result in earlier}
    chosen = st.multiselect(
        "What was tested",
        list(dict.fromkeys([*offered.own_analytes, *ANALYTES, *in_units])),
        format_func=analyte_label,
        key=this.kept("analytes", list(in_units or offered.analytes or _COMMON)),
        filter_mode="contains",
        select_all=False,
    )
    units = {}
    with st.expander("Change the units"):
        grid = st.grid(4)
        for key in chosen:
            own = None if key in ANALYTES else offered.own_analytes.get(key)
            spellings = [own.unit] if own else usual_first(lab.entry_units(key), offered.units)
            if key in in_units:
                spellings = list(dict.fromkeys([in_units[key], *spellings]))
            with grid.container(gap="xxsmall"):
                named, kept = f"Unit of {label(analyte_name(key))}", this.kept(f"unit {key}")
                units[key] = st.selectbox(named, spellings, key=kept, label_visibility="collapsed")
    return units


class _SampleFields:
    """One sample's fields. Making it draws those that say where and when it was taken."""

    def __init__(
        self, this: DraftForm, name: str, offered: ReportForm, was: Sequence[Result]
    ) -> None:
        self._this, self._name, self._offered, self._was = this, name, offered, was
        old, sites, units = was[0].sample if was else None, offered.sites, offered.units
        label(name)
        with st.grid(4):
            self._day = day_input("Sampled on", None, self._kept("day", old and old.date))
            self._kind = st.selectbox(
                "Kind",
                (Kind.COMPOSITE, Kind.GRAB),
                format_func=str.capitalize,
                key=self._kept("kind", old and old.kind),
                help="A composite is gathered over hours. A grab is taken at one moment.",
            )
            self._site: str | None = sites[0]
            if len(sites) > 1:
                kept = self._kept("site", old and old.site)
                self._site = st.selectbox("Site", sites, None, key=kept)
            kept = self._kept("number", old and own_number(old))
            self._number = st.text_input("Sample number (optional)", key=kept).strip()
            flow = units.figure(old.flow, Dimension.VOLUME, 6) if old and old.flow else ""
            kept = self._kept("flow", flow.replace(",", ""))
            self._flow = st.text_input(f"Flow that day ({units.volume}, optional)", key=kept)

    def _kept(self, field: str, start: object) -> str:
        return self._this.kept(f"{self._name} {field}", start)

    def values(self, units: Mapping[str, str]) -> dict[str, str]:
        """Draw a field for each analyte, and give what they hold."""
        before, grid, texts = {r.analyte: r.shown for r in self._was}, st.grid(4), {}
        for key, unit in units.items():
            name, kept = analyte_name(key), self._kept(f"value {key}", before.get(key))
            with grid.container(gap="xxsmall"):
                named = label(name if unit == name else f"{name} ({unit})")
                texts[key] = st.text_input(named, key=kept, label_visibility="collapsed").strip()
        return texts

    def sample(self, others: Sequence[Result]) -> Sample:
        """One with no number goes by its day, and by its place too if that day has another."""
        with located(self._name):
            day = needed(self._day, "the day on which it was sampled")
            is_second = any(other.sample.date == day for other in others)
            number = self._number or (f"{day}, {self._name.lower()}" if is_second else str(day))
            flow = typed_flow(self._flow, self._offered.units)
            return Sample(needed(self._site, "its site"), number, day, self._kind, flow=flow)

    def result(self, sample: Sample, key: str, text: str, unit: str) -> Result | None:
        with located(self._name):
            return lab.enter(sample, key, text, unit)
