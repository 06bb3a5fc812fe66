"""Materials and small meshes for the tests of the solid core."""

from crosslam.fe.solid.elasticity import orthotropic
from crosslam.fe.solid.plies import SolidPly

# Table 29 of the Karlsruhe thesis.
WOOD = orthotropic(e1=11000, e2=550, e3=550, g12=690, g13=690, g23=69, nu12=0.48, nu13=0.42, nu23=0.42)


def boards(angle, width=60.0, thickness=20.0, **options):
    return SolidPly(thickness, WOOD, angle, width, **options)


def sheet(angle, thickness=20.0, **options):
    return SolidPly(thickness, WOOD, angle, **options)
