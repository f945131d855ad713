"""Duties."""

from overstrength.demo.casework import Event

EVENTS: tuple[Event, ...] = ()
