"""Polynomial families whose roots are known by other means."""

from cadlink.homotopy.family import Family


def complex_normal(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


class Quintic(Family):
    """x⁵ and five lower terms, whose roots NumPy finds as eigenvalues."""

    name = "quintic"
    unknowns, shared_parameters = 1, 5

    def shared_equations(self, unknowns, shared):
        return [unknowns[0] ** 5 + sum(factor * unknowns[0] ** power for power, factor in enumerate(shared))]

    def random_parameters(self, rng):
        return complex_normal(rng, 5)


class Eigenpairs(Family):
    """A v = λ v and v·v = 1 for a 4×4 matrix: rows, a shared equation, complex constants, and the symmetry v → −v."""

    name = "eigenpairs"
    unknowns, rows, row_parameters, symmetry = 5, 4, 8, 2

    def shared_equations(self, unknowns, shared):
        return [(0.5 + 2j) * (sum(entry**2 for entry in unknowns[:4]) - 1)]

    def row_equations(self, unknowns, shared, row, own):
        return [sum((row[k] - unknowns[4] * row[4 + k]) * unknowns[k] for k in range(4))]

    def random_parameters(self, rng):
        return complex_normal(rng, 32)

    def fingerprints(self, roots):
        return roots[:, 4:]
