"""Which decisions earned the excess return."""

from perfbook.attribution.cells import Effects as Effects
from perfbook.attribution.effects import (
    Attribution as Attribution,
    Linking as Linking,
    Method as Method,
    arithmetic_effects as arithmetic_effects,
    brinson as brinson,
    geometric_effects as geometric_effects,
    overall as overall,
)
