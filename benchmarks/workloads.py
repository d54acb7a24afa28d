"""The benchmark models, as arguments of sample_ccm."""

import numpy as np

ALPHA = [3, 11, 20, 28, 21, 9, 7, 1, 2]
MEAN = [23, 66, 44, 20, 120, 80]
COVARIANCE = np.array(
    [
        [22, -3, -2, -5, -6, -4],
        [-3, 58, -7, -14, -18, -12],
        [-2, -7, 41, -9, -12, -8],
        [-5, -14, -9, 75, -25, -17],
        [-6, -18, -12, -25, 89, -22],
        [-4, -12, -8, -17, -22, 68],
    ]
)

WORKLOADS = {
    "A": ("degreedist", "dirmult", [[ALPHA]], 1000),
    "B": ("edges", "poisson", [[350]], 50),
    "C": ("degmixing", "mvn", [[MEAN, COVARIANCE]], 500),
    "D": (["degmixing", "triangles"], ["mvn", "normal"], [[MEAN, COVARIANCE], [10, 3]], 500),
}
