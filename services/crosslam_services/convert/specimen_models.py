"""The solid model's and the beam grid's messages to library values, and their results back."""

import math
from collections.abc import Sequence
from itertools import pairwise

from crosslam.fe.grid.compression import GridResult, LamellaForces
from crosslam.fe.grid.options import (
    CrossingSpring,
    GridOptions,
    LamellaShear,
    StiffenedZones,
    crossing_springs,
    opening_spring,
    shear_modulus,
    width_mm,
)
from crosslam.fe.solid.elasticity import COMPONENTS
from crosslam.fe.solid.export import GRAIN_COMPONENTS
from crosslam.fe.solid.plies import Glue
from crosslam.fe.specimens.calibration import STIFFEST_N_MM3
from crosslam.fe.specimens.paths import PathResult
from crosslam.fe.specimens.rig import Path
from crosslam.fe.specimens.simulation import DEFAULT_UNKNOWNS, Simulation, SolidOptions
from crosslam.fe.specimens.specimen import Specimen
from crosslam.mechanics.errors import require, within
from crosslam.v1 import specimen_models_pb2 as pb
from crosslam_services.convert.presence import given_or
from crosslam_services.convert.specimen_setups import MAIN_RESULTS, AnySetup, evaluated
from crosslam_services.registry import Fields

_SPRINGS = {pb.GRID_SPRING_FRANZONI: CrossingSpring.FRANZONI}
_SHEARS = {pb.GRID_LAMELLA_SHEAR_EQUIVALENT: LamellaShear.EQUIVALENT, pb.GRID_LAMELLA_SHEAR_RIGID: LamellaShear.RIGID}


def solid_options_from(message: pb.SolidSpecimenModel, glue_n_mm3: float | None = None) -> SolidOptions:
    """`glue_n_mm3` is a calibration's trial value."""
    shear = given_or(message, "glue_stiffness_n_mm3", glue_n_mm3)
    with within("solid"):
        require(not (message.divisions and message.HasField("max_unknowns")), "max_unknowns", "excludes divisions")
        compliant = shear is not None or not message.HasField("glue_normal_stiffness_n_mm3")
        require(compliant, "glue_normal_stiffness_n_mm3", "needs glue_stiffness_n_mm3")
    return SolidOptions(
        divisions=tuple(message.divisions),
        max_unknowns=given_or(message, "max_unknowns", DEFAULT_UNKNOWNS),
        glue=None if shear is None else Glue(shear, given_or(message, "glue_normal_stiffness_n_mm3", STIFFEST_N_MM3)),
        use_symmetry=not message.full_specimen,
    )


def grid_options_from(message: pb.BeamGridModel, glue_n_mm3: float | None = None) -> GridOptions:
    """`glue_n_mm3` is a calibration's trial value."""
    spring = _SPRINGS.get(message.spring, CrossingSpring.BLASS)
    shear = _SHEARS.get(message.lamella_shear, LamellaShear.BOARD)
    glue = given_or(message, "glue_stiffness_n_mm3", glue_n_mm3)
    with within("beam_grid"):
        field = "glue_stiffness_n_mm3" if glue_n_mm3 is None else "spring"
        require(glue is None or spring is CrossingSpring.BLASS, field, "only Blass's springs have a glue stiffness")
        zones = None
        if message.HasField("stiffened_zones"):
            unused = shear is LamellaShear.RIGID and message.stiffened_zones.HasField("g_mpa")
            require(not unused, "stiffened_zones.g_mpa", "has no effect on lamellae that are rigid in shear")
            zones = StiffenedZones(**{field.name: value for field, value in message.stiffened_zones.ListFields()})
        glue = glue or GridOptions.glue_stiffness_n_mm3
        return GridOptions(
            spring=spring,
            glue_stiffness_n_mm3=glue,
            lamella_shear=shear,
            stiffened_zones=zones,
            base_spring_n_mm=message.base_spring_kn_m,
            base_friction=message.base_friction,
        )


def paths_from(messages: Sequence[pb.SpecimenPath]) -> tuple[Path, ...]:
    return tuple(
        Path(
            path.name,
            (path.start.x_mm, path.start.y_mm, path.start.z_mm),
            (path.end.x_mm, path.end.y_mm, path.end.z_mm),
            given_or(path, "point_count", Path.point_count),
        )
        for path in messages
    )


def solid_model_fields(options: SolidOptions, simulation: Simulation) -> Fields:
    """The model's message, with the divisions that gave the result."""
    return {
        "divisions": [run.divisions for run in simulation.meshes[-2:]],
        "glue_stiffness_n_mm3": options.glue and options.glue.shear_n_mm3,
        "glue_normal_stiffness_n_mm3": options.glue and options.glue.normal_n_mm3,
        "full_specimen": not options.use_symmetry,
    }


def grid_model_fields(options: GridOptions) -> Fields:
    zones = dict(vars(options.stiffened_zones)) if options.stiffened_zones else None
    if zones and options.lamella_shear is LamellaShear.RIGID:
        del zones["g_mpa"]
    return {
        "spring": f"GRID_SPRING_{options.spring.name}",
        "glue_stiffness_n_mm3": options.glue_stiffness_n_mm3 if options.spring is CrossingSpring.BLASS else None,
        "lamella_shear": f"GRID_LAMELLA_SHEAR_{options.lamella_shear.name}",
        "stiffened_zones": zones,
        "base_spring_kn_m": options.base_spring_n_mm or None,
        "base_friction": options.base_friction or None,
    }


def solid_fields(specimen: Specimen, setup: AnySetup, simulation: Simulation) -> Fields:
    main = MAIN_RESULTS[setup.name][0]
    values = [evaluated(specimen, setup, run.readings)[main] for run in simulation.meshes]
    error = simulation.mesh_error(values[-1], evaluated(specimen, setup, simulation.readings)[main])
    return {
        "meshes": [
            {"divisions": run.divisions, "unknown_count": run.unknowns, "element_count": run.elements, "value": value}
            for run, value in zip(simulation.meshes, values, strict=True)
        ],
        "main_result": main,
        "mesh_error_percent": error and 100 * error,
        "modelled_share": 1 / len(simulation.solution.problem.symmetry.images),
        "paths": [{"name": path.name, "points": _path_points(path)} for path in simulation.paths],
    }


def _path_points(path: PathResult) -> list[Fields]:
    points = []
    for k, layer in enumerate(path.layer.tolist()):
        point: Fields = {
            "distance_mm": float(path.distance_mm[k]),
            "position": dict(zip(("x_mm", "y_mm", "z_mm"), path.points_mm[k].tolist(), strict=True)),
        }
        if layer >= 0:
            point |= {
                "layer": layer,
                "stress": _in_mpa(COMPONENTS, path.stress_mpa[k].tolist()),
                "grain_stress": _in_mpa(GRAIN_COMPONENTS, path.grain_stress_mpa[k].tolist()),
                "displacement_mm": path.displacement_mm[k].tolist(),
                "mesh_dependent": bool(path.mesh_dependent[k]),
                "mesh_change_mpa": None if path.mesh_change_mpa is None else float(path.mesh_change_mpa[k]),
            }
        points.append(point)
    return points


def _in_mpa(names: Sequence[str], values: Sequence[float]) -> Fields:
    return {f"{name}_mpa": value for name, value in zip(names, values, strict=True)}


def grid_fields(specimen: Specimen, options: GridOptions, result: GridResult) -> Fields:
    blass = options.spring is CrossingSpring.BLASS
    glue_lines = []
    for upper, lower in pairwise(specimen.layers):
        slip, rotation = crossing_springs(upper, lower, options)
        normal = opening_spring(upper, lower)
        glue_lines.append(
            {"slip_kn_m": slip if blass else None, "rotation_knm_rad": rotation / 1e6, "normal_kn_m": normal}
        )
    return {
        "glue_lines": glue_lines,
        "crossing_count": len(result.frame.crossing_nodes),
        "base_spring_kn_m": result.base_spring_n_mm,
        "shares": {f"{name}_percent": 100 * share for name, share in result.shares.items()},
        "lamellae": [_lamella(specimen, options, forces) for forces in result.central_lamellae()],
    }


def _lamella(specimen: Specimen, options: GridOptions, forces: LamellaForces) -> Fields:
    layer, share = specimen.layers[forces.layer], forces.shear_share
    columns = (forces.positions_mm, forces.normal_n, forces.shear_n, forces.moment_nmm, forces.rotation_rad)
    return {
        "layer": forces.layer,
        "offset_mm": forces.offset_mm,
        "g_mpa": shear_modulus(specimen.layers, forces.layer, options),
        "shear_percent": None if share is None else 100 * share,
        "bending_percent": None if share is None else 100 * (1 - share),
        "stretches": [
            {
                "start_mm": ends[0],
                "end_mm": ends[1],
                "normal_force_kn": normal / 1e3,
                "shear_force_kn": shear / 1e3,
                "mean_shear_stress_mpa": shear / (width_mm(layer) * layer.thickness_mm),
                "start_moment_knm": moments[0] / 1e6,
                "end_moment_knm": moments[1] / 1e6,
                "start_rotation_deg": math.degrees(rotations[0]),
                "end_rotation_deg": math.degrees(rotations[1]),
            }
            for ends, normal, shear, moments, rotations in zip(*(column.tolist() for column in columns), strict=True)
        ],
    }
