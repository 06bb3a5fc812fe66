"""The published test series that predictions are compared with, each with its standard error where it is known."""

from tests.support.validation_table import Measured

KARLSRUHE_NOTE = (
    "Standard errors follow from the coefficients of variation in table 13. Its standard deviations contradict them, "
    "and that of A1 exceeds the range of its values."
)


def in_plane(series):
    """A series of `crosslam.mechanics.inplane.series`: the shear modulus on the net thickness, in MPa."""
    return Measured.scattered(series.g_mpa, series.cov, series.specimens)


# Tahmasebi et al., table 3, taken four to a configuration: rolling shear strengths and smeared moduli in MPa.
CHALMERS_STRENGTHS = {
    "I": [1.29, 1.27, 1.12, 1.56],
    "II": [0.72, 0.70, 0.67, 0.91],
    "III": [0.95, 0.94, 0.87, 0.94],
    "IV": [0.72, 0.66, 0.61, 0.71],
    "V": [0.68, 0.43, 0.49, 0.68],
    "VI": [0.81, 0.70, 0.77, 0.92],
}
CHALMERS_MODULI = {
    "I": [73.1, 75.6, 80.5, 67.8],
    "II": [45.9, 44.6, 39.9, 42.7],
    "III": [56.6, 49.4, 57.8, 41.8],
    "IV": [39.6, 34.9, 32.8, 33.2],
    "V": [32.8, 26.5, 29.2, 41.4],
    "VI": [49.6, 46.5, 43.0, 39.8],
}
# Table 7: deflections in mm. Table 6: local bending stiffnesses in kNm².
CHALMERS_DEFLECTIONS = {
    "A": Measured.scattered(7.59, 0.0223, 3),
    "B": Measured.scattered(7.95, 0.138, 3),
    "C": Measured.scattered(10.2, 0.0287, 3),
}
CHALMERS_LOCAL_STIFFNESS = {
    "A": Measured.of([162, 160, 196]),
    "B": Measured.of([176, 213, 144]),
    "C": Measured.of([120, 145, 154]),
}


def ratio_to_solid(values, name):
    return Measured.of(values[name]).over(Measured.of(values["I"]))


# Arnold, table 6.6: the shear modulus of the inner layers in MPa, and the panel's shear stiffness in MN/m.
MUNICH_INNER_MODULI = {
    "O1-x": Measured.of([217.81, 207.00, 186.70]),
    "O1-y": Measured.of([187.46, 157.43, 140.76]),
    "D3-x": Measured.of([92.27, 89.01, 95.84]),
    "D3-y": Measured.of([136.98, 140.84, 139.07]),
    "D4-x": Measured.of([98.98, 82.05, 90.66]),
    "D4-y": Measured.of([118.01, 131.62, 124.40]),
}
MUNICH_SHEAR_STIFFNESS = {
    "O1": Measured.of([21.02, 20.07, 18.27]),
    "D3": Measured.of([9.42, 9.10, 9.77]),
    "D4": Measured.of([10.08, 8.42, 9.26]),
}
MUNICH_O1_NOTE = "Arnold suspects an error of measurement in O1 along x. His own models are as far from it."
# Table 7.3: the local bending stiffness of D1 in MNm²/m.
MUNICH_BENDING = Measured.of([5.42, 6.10, 5.69, 6.18, 5.77, 5.26, 5.32, 5.37, 5.22, 6.15])
# Torsional stiffness in MNm²/m: the means of table 8.6, and the single values of tables 8.4 and 8.5, which omit O3.
MUNICH_TWIST = {
    "O1": Measured.of([0.16, 0.15, 0.15, 0.15], mean=0.16),
    "O3": Measured(0.03),
    "O5": Measured.of([0.90, 0.76, 0.75, 0.76], mean=0.79),
    "D3": Measured(0.20, count=3),  # All three are printed as 0.20, which hides their scatter.
    "D4": Measured.of([0.20, 0.18, 0.19], mean=0.19),
    "D5": Measured.of([0.97, 0.98, 0.98, 1.09], mean=1.01),
    "D6": Measured.of([0.99, 0.94, 1.02, 0.95], mean=0.97),
}
