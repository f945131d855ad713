"""An invented utility to try things on, built from `sample_data` through the real workflows."""

from overstrength.demo.build import build_demo
from overstrength.demo.cast import DEMO_USERS

__all__ = ["DEMO_USERS", "build_demo"]
