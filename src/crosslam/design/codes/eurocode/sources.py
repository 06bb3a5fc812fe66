"""The sources that several clauses cite."""

HANDBOOK = "Swedish Wood, CLT handbook (2017)"
EN_2025 = "EN 1995-1-1:2025 {}, second-hand (eurocodepy)"
VIBRATION_2025 = "EN 1995-1-1:2025 9.3, second-hand (a transcription, and one of a late draft)"
VIBRATION_2004 = "EN 1995-1-1:2004 7.3.3, second-hand (eurocodepy)"
STRESS_SOURCE = f"Arnold (2023) eq. 11.2 to 11.5; {HANDBOOK} 3.3.5 and 5.7.1"
LAYER_SHEAR_SOURCE = "laminate theory, in the layer's own axes, against the shear strength along the grain"
