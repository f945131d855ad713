"""Permits and inspections."""

from overstrength.demo.casework import Event

EVENTS: tuple[Event, ...] = ()
