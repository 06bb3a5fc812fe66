"""The combinations of EN 1990 (eq. 6.10, 6.10a, 6.10b, 6.11b, 6.14b), with creep by EN 1995-1-1 2.2.3."""

from collections.abc import Callable, Sequence

from crosslam.design.codes.eurocode.en1995_2004.strengths import strength_factor
from crosslam.design.engine.actions import Action, Category, Combination, Duration
from crosslam.design.engine.basis import Basis


def _leaders(actions: Sequence[Action]) -> list[Category | None]:
    """Loads of one action lead together. The imposed loads on floors are one: EN 1991-1-1 3.3.1(2), second-hand."""
    return [*dict.fromkeys(a.leads_as for a in actions if not a.permanent)] or [None]


def _factors(
    actions: Sequence[Action], permanent: tuple[float, float], variable: Callable[[Action], float]
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    return (
        tuple(permanent[0] if a.permanent else variable(a) for a in actions),
        tuple(permanent[1] if a.permanent else 0.0 for a in actions),
    )


def _characteristic_share(a: Action, leader: Category | None) -> float:
    return 1.0 if a.leads_as is leader else a.psi_0


def ultimate(actions: Sequence[Action], basis: Basis) -> list[Combination]:
    """Eq. 6.10, or 6.10a and 6.10b: for each duration class, the actions that last at least that long.

    Where the shortest action is favourable it drops out, and the longer class, with its lower k_mod, governs.
    """
    upper, lower, xi = basis["gamma_g_sup"], basis["gamma_g_inf"], basis["xi"]

    def build(equation: str, gamma_g: float, leader: Category | None, duration: Duration) -> Combination:
        def variable(a: Action) -> float:
            return basis["gamma_q"] * _characteristic_share(a, leader) if a.duration <= duration else 0.0

        used = ("gamma_g_sup", "gamma_g_inf", "gamma_q", "xi", "gamma_m", duration.k_mod_name)
        factors = _factors(actions, (max(gamma_g, lower), lower), variable)
        return Combination(equation, *factors, used, strength_factor(basis, duration), duration)

    combinations = []
    for duration in sorted({a.duration for a in actions}):
        if xi < 1:
            combinations.append(build("EN 1990 eq. 6.10a", upper, None, duration))
        for leader in _leaders([a for a in actions if a.duration <= duration]):
            combinations.append(build(f"EN 1990 eq. 6.10{'b' if xi < 1 else ''}", xi * upper, leader, duration))
    return combinations


def equilibrium(actions: Sequence[Action], basis: Basis) -> list[Combination]:
    """Eq. 6.10 for loss of static equilibrium, table A1.2(A). The caller splits permanent actions into their parts."""
    used = ("gamma_g_destabilising", "gamma_g_stabilising", "gamma_q")

    def build(leader: Category | None) -> Combination:
        permanent = basis[used[0]], basis[used[1]]
        factors = _factors(actions, permanent, lambda a: basis["gamma_q"] * _characteristic_share(a, leader))
        return Combination("EN 1990 eq. 6.10, EQU", *factors, used)

    return [build(leader) for leader in _leaders(actions)]


def characteristic(actions: Sequence[Action], basis: Basis, *, final: bool = False) -> list[Combination]:
    """Eq. 6.14b. `final` adds creep under the quasi-permanent part: 1 + k_def, 1 + ψ2·k_def and ψ0 + ψ2·k_def."""
    k_def = basis["k_def"] if final else 0.0

    def build(leader: Category | None) -> Combination:
        factors = _factors(actions, (1 + k_def,) * 2, lambda a: _characteristic_share(a, leader) + a.psi_2 * k_def)
        if final:
            return Combination("EN 1990 eq. 6.14b with creep", *factors, ("k_def",))
        return Combination("EN 1990 eq. 6.14b", *factors)

    return [build(leader) for leader in _leaders(actions)]


def long_term(actions: Sequence[Action], basis: Basis) -> list[Combination]:
    """Eq. 6.14b with creep, for the final deflection."""
    return characteristic(actions, basis, final=True)


def in_fire(actions: Sequence[Action], basis: Basis, *, quasi_permanent: bool = False) -> list[Combination]:
    """Eq. 6.11b, with ψ1 on the leading action, or ψ2 where the national annex says so."""

    def build(leader: Category | None) -> Combination:
        factors = _factors(actions, (1.0, 1.0), lambda a: a.psi_1 if a.leads_as is leader else a.psi_2)
        return Combination("EN 1990 eq. 6.11b", *factors, ("k_fi", "gamma_m_fi"), strength_factor(basis, None))

    return [build(leader) for leader in ([None] if quasi_permanent else _leaders(actions))]


def vibrating_share(action: Action, basis: Basis) -> float:
    """The part of a load that counts as mass: all of a permanent one, and a parameter's share of an imposed one."""
    if action.permanent:
        return 1.0
    return basis["vibrating_imposed_share"] if action.imposed else 0.0
