"""Lists the 10-20 electrode positions on the head map, and describes them in plain words."""

from bci_assist.signals.positions import UNUSED
from bci_assist.signals.roles import has_role, site

# Seen from above with the nose at the top, in head radii. Spread out, so that there is room for each name.
_MIDLINE = {"Fpz": -0.86, "Fz": -0.36, "Cz": -0.04, "Pz": 0.3, "POz": 0.58, "Oz": 0.86, "Iz": 1.12}
_PAIRS = {
    ("Fp1", "Fp2"): (0.27, -0.82),
    ("AF7", "AF8"): (0.53, -0.67),
    ("AF3", "AF4"): (0.22, -0.57),
    ("F7", "F8"): (0.74, -0.43),
    ("F3", "F4"): (0.39, -0.35),
    ("T7", "T8"): (0.86, -0.04),
    ("C3", "C4"): (0.43, -0.04),
    ("TP9", "TP10"): (1.07, 0.34),
    ("P7", "P8"): (0.76, 0.39),
    ("P3", "P4"): (0.39, 0.3),
    ("PO7", "PO8"): (0.55, 0.65),
    ("PO3", "PO4"): (0.27, 0.55),
    ("O1", "O2"): (0.28, 0.82),
}
SITES = {
    "VEOG": (-0.5, -1.08),
    **{name: (0.0, y) for name, y in _MIDLINE.items()},
    **{name: (side * x, y) for pair, (x, y) in _PAIRS.items() for name, side in zip(pair, (-1, 1), strict=True)},
}
_BY_SITE = {name.lower(): name for name in SITES}
_REGIONS = {
    "VEOG": "above or below an eye",
    "Fp": "forehead",
    "AF": "upper forehead",
    "F": "front",
    "TP": "behind the ear",
    "T": "above the ear",
    "C": "top",
    "PO": "back",
    "P": "upper back",
    "O": "lower back",
    "I": "on the bump at the back",
}


def position_of(label: str) -> str:
    """Returns the position that a channel's label names. A usable one that the map lacks keeps its label."""
    return _BY_SITE.get(site(label), label if has_role(label) else UNUSED)


def describe(position: str) -> str:
    if position not in SITES:
        return "Not used" if position == UNUSED else position
    region = next(words for start, words in _REGIONS.items() if position.startswith(start))
    side = "" if position == "VEOG" or not (x := SITES[position][0]) else ", left" if x < 0 else ", right"
    return f"{position} ({region}{side})"
