"""ICtCp with PQ (ITU-R BT.2100). It starts from the cone signals L, M and S.

>>> np.array(ictcp_from_lms(1.0, 1.0, 1.0, peak=10000 / 203)).round(6)
array([0.580689, 0.      , 0.      ])
"""

import numpy as np

from mact_cli.color.arrays import Colors
from mact_cli.color.hdr import light_from_pq, pq_from_light
from mact_cli.color.rgb import NAMED_SPACES
from mact_cli.color.spaces.space import Channel, Space, Transform, Triple
from mact_cli.color.whites import White
from mact_cli.graph.nodes import Value

LMS_FROM_BT2020 = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
ICTCP_FROM_LMS = np.array([[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]) / 4096
LMS_FROM_ICTCP = np.linalg.inv(ICTCP_FROM_LMS)
ITP_WEIGHTS = (720.0, 360.0, 720.0)  # from BT.2124, so that a difference of 1 is just visible


def lms_from_xyz(white: White) -> Colors:
    matrix: Colors = LMS_FROM_BT2020 @ np.linalg.inv(NAMED_SPACES["bt2020"].matrix)
    return matrix


def ictcp_from_lms(long: Value, medium: Value, small: Value, *, peak: Value) -> Triple:
    long, medium, small = (pq_from_light(x, peak=peak) for x in (long, medium, small))
    # Ct's and Cp's rows sum to 0, so differences keep greys exactly neutral.
    across, along = long - medium, small - medium
    ct, cp = (p * across + q * along for p, _, q in ICTCP_FROM_LMS[1:])
    return 0.5 * across + medium, ct, cp


def lms_from_ictcp(i: Value, ct: Value, cp: Value, *, peak: Value) -> Triple:
    signals = (i + (p * ct + q * cp) for _, p, q in LMS_FROM_ICTCP)
    long, medium, small = (light_from_pq(x, full_scale=1.0, peak=peak) for x in signals)
    return long, medium, small


SPACE = Space(
    "ictcp",
    (
        Channel("I", 0, 1),
        Channel("Ct", -0.5, 0.5, "opponent"),
        Channel("Cp", -0.5, 0.5, "opponent"),
    ),
    (Transform(ictcp_from_lms, lms_from_ictcp),),
    "ΔE ITP",
    0.01,
    basis=lms_from_xyz,
    only_d65=True,
    absolute=True,
    has_poles=True,
    weights=ITP_WEIGHTS,
)
