"""Self-monitoring reports."""

from overstrength.demo.casework import Event

EVENTS: tuple[Event, ...] = ()
