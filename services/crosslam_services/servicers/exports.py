"""Stiffness for other programs."""

from dataclasses import replace

from crosslam.exchange.naming import file_name
from crosslam.exchange.programs import decks, matrices
from crosslam.exchange.programs.panel import ExportedPanel
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.plate import METHODS, UNGLUED_EDGES, analyse_plate, describe_convention
from crosslam.v1 import exchange_pb2 as pb
from crosslam.v1.layups_pb2 import ComputeStiffnessRequest, PlateStiffness
from crosslam_services.convert.layups import convention_from, creep_from, layup_from, notice_fields, stiffness_from
from crosslam_services.convert.presence import given
from crosslam_services.registry import Fields, calculation
from crosslam_services.servicers.layups import batch_work

MAX_EXPORT_LAYERS = 18_000

_FILES = {
    pb.EXPORT_FORMAT_CSV: ("stiffness.csv", "text/csv"),
    pb.EXPORT_FORMAT_RFEM: ("rfem.csv", "text/csv"),
    pb.EXPORT_FORMAT_ABAQUS: ("abaqus.inp", "text/plain"),
    pb.EXPORT_FORMAT_CALCULIX: ("calculix.inp", "text/plain"),
}
_LAYUP_OPTIONS = ("convention", "twist_factor", "in_plane_shear_factor", "creep")
_NO_REDUCTION = (
    "reduces A66 or D66, which the layers of a CalculiX section cannot express; export with laminate theory and "
    "no factors, or choose another format"
)


@calculation(pb.ExportLayupsRequest)
def export_layups(request: pb.ExportLayupsRequest) -> Fields:
    form = request.format or pb.EXPORT_FORMAT_CSV
    require(form == pb.EXPORT_FORMAT_RFEM or not request.local_z_up, "local_z_up", "applies to EXPORT_FORMAT_RFEM only")
    panels = _panels(request)
    notices = [notice for panel in panels for notice in panel.stiffness.notices]
    if len(panels) > 1:
        # Each panel's own figures are in the file.
        notices = [UNGLUED_EDGES if notice.code == UNGLUED_EDGES.code else notice for notice in notices]
    fields: Fields = {"format": form, "content_type": _FILES[form][1]}
    if form == pb.EXPORT_FORMAT_CSV:
        fields["content"] = matrices.terms_csv(panels)
    elif form == pb.EXPORT_FORMAT_RFEM:
        fields["content"] = matrices.rfem_csv(panels, request.local_z_up)
        notices += matrices.rfem_notices(panels, request.local_z_up)
    else:
        layered = form == pb.EXPORT_FORMAT_CALCULIX
        fields["content"] = decks.calculix_deck(panels) if layered else decks.abaqus_deck(panels)
        fields["element_sets"] = decks.element_sets(panels)
        if layered:
            notices.append(decks.CALCULIX_SHEAR)
        if any(not panel.mass_kg_m2 for panel in panels):
            notices.append(decks.NO_MASS)
    if any(panel.plies for panel in panels):
        convention = convention_from(request.convention)
        fields["convention"], (fields["method"], fields["source"]) = convention.value, METHODS[convention]
    return fields | {"filename": file_name(request.name, _FILES[form][0]), "notices": notice_fields(notices)}


def _panels(request: pb.ExportLayupsRequest) -> list[ExportedPanel]:
    present = [field.name for field, _ in request.ListFields()]
    sources = [name for name in present if name in ("layup", "stiffness", "panels")]
    if len(sources) != 1:
        got = " and ".join(sources) or "none"
        raise InputError("layup", f"give exactly one of layup, stiffness and panels; got {got}")
    entries: list[pb.NamedPanel | pb.ExportLayupsRequest] = [*request.panels] or [request]
    if not any(entry.HasField("layup") for entry in entries):
        for name in _LAYUP_OPTIONS:
            require(name not in present, name, "applies to layups; a given stiffness is exported as it is")
    work = sum(batch_work(ComputeStiffnessRequest(layup=entry.layup)) for entry in entries)
    require(work <= MAX_EXPORT_LAYERS, "panels", f"may hold {MAX_EXPORT_LAYERS} layers; split the list", work)
    prefixes = [f"panels[{index}]" for index in range(len(request.panels))] or [""]
    named = enumerate(zip(entries, prefixes, strict=True), 1)
    return [_panel(request, entry, entry.name or f"Layup {number}", prefix) for number, (entry, prefix) in named]


def _panel(
    request: pb.ExportLayupsRequest, entry: pb.NamedPanel | pb.ExportLayupsRequest, name: str, prefix: str
) -> ExportedPanel:
    require(entry.HasField("layup") != entry.HasField("stiffness"), prefix, "give either layup or stiffness")
    field = f"{prefix}.{'layup' if entry.HasField('layup') else 'stiffness'}".removeprefix(".")
    layered = request.format == pb.EXPORT_FORMAT_CALCULIX
    if entry.HasField("stiffness"):
        require(not layered, field, "has no layers for a CalculiX section; give a layup, or choose another format")
        mass = given(entry.stiffness, "mass_kg_m2")
        return ExportedPanel(
            name, stiffness_from(entry.stiffness, field), mass, convention=_origin(entry.stiffness, field)
        )
    layup, notices = layup_from(entry.layup, field)
    twist = given(request, "twist_factor")
    in_plane = given(request, "in_plane_shear_factor")
    convention, creep = convention_from(request.convention), creep_from(request.creep)
    analysis = analyse_plate(
        layup, convention, creep, twist_factor=twist, in_plane_shear_factor=in_plane, state_excess=True
    )
    if layered and min(float(analysis.twist_factor), float(analysis.in_plane_shear_factor)) < 1 - 1e-9:
        factors = {"twist_factor": twist, "in_plane_shear_factor": in_plane}
        raise InputError(next((key for key, value in factors.items() if (value or 1) < 1), "convention"), _NO_REDUCTION)
    stiffness = replace(analysis.stiffness, notices=(*notices, *analysis.stiffness.notices))
    return ExportedPanel(
        name,
        stiffness,
        mass_kg_m2=None if layup.mass_kg_m2 is None else float(layup.mass_kg_m2),
        plies=tuple(analysis.plies),
        convention=describe_convention(
            convention, creep, twist_factor=analysis.twist_factor, in_plane_shear_factor=analysis.in_plane_shear_factor
        ),
    )


def _origin(stiffness: PlateStiffness, field: str) -> str:
    """What a given stiffness says of how it was computed."""
    if not stiffness.convention:
        return stiffness.method or "not stated"
    return describe_convention(
        convention_from(stiffness.convention),
        creep_from(stiffness.creep, f"{field}.creep"),
        twist_factor=given(stiffness, "twist_factor"),
        in_plane_shear_factor=given(stiffness, "in_plane_shear_factor"),
    )
