"""In-plane shear stiffness of a layup by every method, and the one that we recommend for it."""

from dataclasses import dataclass, replace

from crosslam.mechanics.abd import Factorised, abd
from crosslam.mechanics.inplane.accuracy import Comparison, comparisons
from crosslam.mechanics.inplane.evidence import TOLERANCE
from crosslam.mechanics.inplane.methods import METHODS, Method, NotApplicable, outside_fit
from crosslam.mechanics.inplane.panel import Options, ShearPanel, panel_of
from crosslam.mechanics.inplane.plies import differ
from crosslam.mechanics.inplane.shear_lag import jointed_plies, lacks_width, shear_lag_stiffness
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Mask, Real, any_row, branch, divide, first, minimum
from crosslam.mechanics.plies import Convention, Terms, plies


@dataclass(frozen=True, slots=True)
class MethodStiffness:
    """The stiffness is in N/mm, which is kN/m. The moduli are that over the gross and over the net thickness."""

    method: str
    source: str
    range: str
    not_applicable: str = ""
    stiffness_kn_m: Real | None = None
    g_gross_mpa: Real | None = None
    g_net_mpa: Real | None = None
    test_comparisons: tuple[Comparison, ...] = ()
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, slots=True)
class InPlaneStiffness:
    """`recommended` is None where no method covers the layup, and `reason` then says what to do instead.

    `notices` holds those of the layup and of the recommended method. `in_plane_shear_factor` makes A66 of laminate
    theory the recommended value; it is None where no factor on A66 alone gives a valid matrix. `free_share` is what
    remains of the stiffness if the panel is free to stretch as it shears.
    """

    results: tuple[MethodStiffness, ...]
    recommended: MethodStiffness | None
    reason: str
    notices: tuple[Notice, ...]
    in_plane_shear_factor: Real | None = None
    free_share: Real = 1.0

    def by(self, method: str) -> MethodStiffness:
        """The result of the method of this name."""
        return {result.method: result for result in self.results}[method]


_AREA_RULE = MethodStiffness(
    "area_rule",
    "Moosbrugger et al. (2006), in the KIT thesis, eq. 3.2.3",
    "A rough estimate for small openings, applied to the stiffness recommended without them. No test.",
)
_AREA_RULE_BOUND = Notice(
    "AREA_RULE_UPPER_BOUND",
    "The area rule assumes uniform strain around the openings, so it is an upper bound. The piers and lintels also "
    "bend: model a wall with doors or windows in finite elements.",
)
_PARTLY_GLUED = Notice(
    "EDGE_GLUE_IGNORED", "Only some layers are edge-glued. All methods but shear_lag take them as unglued."
)
_MIXED_WIDTHS = Notice("MIXED_BOARD_WIDTHS", "The published methods are for one board width, and are given a mean.")
_MIXED_MODULI = Notice("MIXED_SHEAR_MODULI", "The published methods are for one shear modulus, and are given the mean.")


def _with_value(result: MethodStiffness, layup: Layup, stiffness: Real, notices: list[Notice]) -> MethodStiffness:
    gross, net = stiffness / layup.thickness_mm, stiffness / layup.net_thickness_mm
    return replace(result, stiffness_kn_m=stiffness, g_gross_mpa=gross, g_net_mpa=net, notices=tuple(notices))


def _apply(method: Method, panel: ShearPanel) -> MethodStiffness:
    result = MethodStiffness(method.name, method.source, method.range, test_comparisons=comparisons()[method.name])
    try:
        stiffness, notices = method.estimate(panel)
    except NotApplicable as reason:
        return replace(result, not_applicable=str(reason))
    named = [Notice(notice.code, f"{method.name}: {notice.message}") for notice in notices]
    return _with_value(result, panel.layup, stiffness, named)


def _recommend(panel: ShearPanel) -> tuple[str, str]:
    """The name of a method, or an empty name, and the reason."""
    stack, model = panel.stack, panel.options.void_model
    if panel.glued:
        return "gross_section", (
            "Glued edges make the layers continuous. If they may crack, compute again as unglued, with the spacing "
            "of the cracks as the board width."
        )
    if panel.all_parallel:
        return "", "No method covers parallel layers with unglued edges: no crossing boards tie the joints."
    if stack is not None and stack.board_width_mm is not None:
        if model is not None and not branch(outside_fit(stack, model)):
            return "user_void_model", "It was fitted to your own tests, and the layup is within any range given for it."
    elif stack is not None and _keeps_half(panel):
        return "brandner_half", (
            "Without a board width only fixed factors apply, and this one rests on tests. Give board_width_mm for a "
            "closer value."
        )
    return "shear_lag", (
        "It accounts for each layer's thickness, board width, gaps, angle and edge glue, and follows cells:homogenize. "
        "Its notices say where it is not known to be within 15 % of that, or of the tests."
    )


def _keeps_half(panel: ShearPanel) -> bool:
    """Whether shear_lag, for want of a board width, gives Brandner's value."""
    ratio = shear_lag_stiffness(panel.layup) / panel.gross
    return lacks_width(panel.layup) and branch((ratio - 0.5) ** 2 < 1e-18)


def _factor_for(layup: Layup, stiffness: Real) -> Real | None:
    """The in_plane_shear_factor for this stiffness, if it leaves the matrix valid under every convention."""
    factor = minimum(stiffness / abd(plies(layup))[0].c66, 1.0)
    invalid: Mask = factor < 0.001
    for convention in Convention:
        a, b, d = abd(plies(layup, convention))
        invalid = invalid | Factorised(a._replace(c66=factor * a.c66), b, d).indefinite
    return None if branch(invalid) else factor


def _free_share(panel: ShearPanel) -> Real:
    """The stiffness under shear flow alone, over that with the normal strains prevented. The panel is held flat."""
    if panel.stack is not None or (panel.all_parallel and not panel.glued):
        return 1.0
    a, _, d = abd(jointed_plies(panel.layup))
    flat = Factorised(a, Terms(c11=0.0, c12=0.0, c16=0.0, c22=0.0, c26=0.0, c66=0.0), d)
    return divide(flat.stiffness_under([0.0, 0.0, 1.0, 0.0, 0.0, 0.0]), a.c66, 1.0)


def _coupling_notices(free_share: Real) -> list[Notice]:
    if not any_row(coupled := free_share < 1 - TOLERANCE):
        return []
    text = (
        "The diagonal layers couple shear with stretching. The value is A66, with the normal strains prevented: a "
        f"panel that is free to stretch keeps {first(free_share, coupled):.0%} of it. Give a model the whole matrix A."
    )
    return [Notice("SHEAR_COUPLED_WITH_STRETCHING", text)]


def _curling_notices(panel: ShearPanel) -> list[Notice]:
    """Diagonals of opposite sign on the two sides of the mid-plane bend a panel that is sheared."""
    if panel.stack is not None or (panel.all_parallel and not panel.glued):
        return []
    a, b, d = abd(jointed_plies(panel.layup))
    shear = [0.0, 0.0, 1.0, 0.0, 0.0, 0.0]
    flat = Factorised(a, Terms(c11=0.0, c12=0.0, c16=0.0, c22=0.0, c26=0.0, c66=0.0), d).stiffness_under(shear)
    free = Factorised(a, b, d).stiffness_under(shear)
    if not any_row(curls := free < (1 - TOLERANCE) * flat):
        return []
    text = (
        "The diagonal layers couple shear with bending. The value is that of a panel held flat: one that is free to "
        f"curl keeps {first(divide(free, a.c66), curls):.0%} of it. A wall held at its edges lies between the two, so "
        "give a model A, B and D."
    )
    return [Notice("SHEAR_COUPLED_WITH_BENDING", text)]


def _layup_notices(panel: ShearPanel) -> list[Notice]:
    layers = panel.layup.layers
    if panel.glued:
        return []
    notices = [_PARTLY_GLUED] if any(layer.edge_glued for layer in layers) else []
    if panel.stack is not None and panel.stack.widths_mm:
        if differ([layer.board_width_mm for layer in layers if layer.board_width_mm is not None]):
            notices.append(_MIXED_WIDTHS)
        if differ([layer.material.g_xy_mpa for layer in layers]):
            notices.append(_MIXED_MODULI)
    return notices


def in_plane_stiffness(layup: Layup, options: Options | None = None) -> InPlaneStiffness:
    """The shear flow per shear strain in the panel's x and y axes, by each method side by side."""
    panel = panel_of(layup, options or Options())
    results = {method.name: _apply(method, panel) for method in METHODS}
    name, reason = _recommend(panel)
    recommended, wall = results.get(name), panel.options.wall
    if wall is None:
        area_rule = replace(_AREA_RULE, not_applicable="It needs a wall with openings.")
    elif recommended is None or recommended.stiffness_kn_m is None:
        area_rule = replace(_AREA_RULE, not_applicable="No method gives the stiffness without the openings.")
    else:
        stiffness = recommended.stiffness_kn_m * wall.solid_share
        recommended = area_rule = _with_value(_AREA_RULE, layup, stiffness, [_AREA_RULE_BOUND, *recommended.notices])
        reason = f"It alone counts the openings. It reduces the value of {name}, chosen for this reason: {reason}"
    advice = recommended.notices if recommended else (Notice("NO_METHOD_APPLIES", reason),)
    factor = None
    if recommended is not None and recommended.stiffness_kn_m is not None:
        factor = _factor_for(layup, recommended.stiffness_kn_m)
    free_share = _free_share(panel)
    *published, shear_lag = results.values()
    return InPlaneStiffness(
        results=(*published, area_rule, shear_lag),
        recommended=recommended,
        reason=reason,
        notices=(*_layup_notices(panel), *advice, *_coupling_notices(free_share), *_curling_notices(panel)),
        in_plane_shear_factor=factor,
        free_share=free_share,
    )
