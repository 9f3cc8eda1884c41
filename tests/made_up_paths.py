"""Paths for tests and benchmarks, made with no code of the package."""

import numpy as np


def _meet(first, near, second, far, side):
    """Where two circles cross, and the sine of the angle there."""
    span = abs(second - first)
    with np.errstate(invalid="ignore"):
        at = first + near * (second - first) / span * np.exp(
            1j * side * np.arccos((near**2 + span**2 - far**2) / (2 * near * span))
        )
    return at, abs(((at - first).conj() * (at - second)).imag) / (near * far)


def planted(seed, chain=False, count=40, travel=2 * np.pi):
    """Points at even turns of a random crank-rocker's coupler point, or of the tip of two links that it drives."""
    random = np.random.default_rng(seed)
    turns = random.uniform(0, 6.28) + np.linspace(0, travel, count, endpoint=travel < 6.28)
    while True:
        crank, coupler, rocker = random.uniform(18, 40), *random.uniform(45, 120, 2)
        c = crank * np.exp(1j * turns)
        d, sine = _meet(c, coupler, random.uniform(55, 110), rocker, random.choice([-1, 1]))
        tip = c + (d - c) * complex(random.uniform(-0.2, 1.3), random.choice([-1, 1]) * random.uniform(0.3, 0.9))
        if chain:
            base = tip.mean() + random.uniform(60, 110) * np.exp(1j * random.uniform(0, 6.28))
            knee, other = _meet(base, random.uniform(50, 90), tip, random.uniform(40, 80), random.choice([-1, 1]))
            tip = knee + (tip - knee) * random.uniform(0.9, 1.7) * np.exp(1j * random.uniform(-1, 1))
            sine = np.minimum(sine, other)
        if (sine > 0.35).all():
            return tip * np.exp(1j * random.uniform(0, 6.28)) + complex(*random.uniform(-50, 50, 2))


def smooth_loop(seed, count=36):
    """An ellipse with random second and third harmonics."""
    random = np.random.default_rng(seed)
    turns = np.linspace(0, 2 * np.pi, count, endpoint=False)
    loop = np.cos(turns) + 1j * random.uniform(0.25, 0.7) * np.sin(turns)
    for order, size in ((2, 0.08), (-2, 0.08), (3, 0.02), (-3, 0.02)):
        loop += size * complex(*random.uniform(-1, 1, 2)) * np.exp(1j * order * turns)
    return 35 * loop * np.exp(1j * random.uniform(0, 6.28))


def foot(count=36):
    """A step of 70 with a flat stance and a lift of 22."""
    turns = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return 35 * np.cos(turns) + 22j * ((1 + np.sin(turns)) / 2) ** 2.2 - 150j


def task_text(points, closed=True, mechanism="", target="", more="", inputs=None):
    rows = np.column_stack([*([] if inputs is None else [inputs]), np.real(points), np.imag(points)]).tolist()
    head = f'kind = "path"\n[target]\npoints = {rows}\nperiodic = {str(closed).lower()}\n'
    return f"{head}{target}\n[mechanism]\n{mechanism}\n{more}\n"


def size_of(points):
    return np.abs(points[:, None] - points).max()


def redriven(design, turns):
    """The tip of an entry of designs.json, by Newton's method on its links' lengths, a step for each turn."""
    first = {name: complex(*at) for name, at in design["pivots"].items()}
    moving = [name for name in first if name not in "ABEC"]
    pairs = [(a, b) for link in design["links"] for a in link for b in link if a < b]
    at, tips = dict(first), []
    for turn in turns:
        at["C"] = first["A"] + (first["C"] - first["A"]) * np.exp(1j * turn)
        for _ in range(4):
            slopes = np.zeros((len(pairs), len(moving)), complex)
            for row, (a, b) in enumerate(pairs):
                for name, sign in ((a, 1), (b, -1)):
                    if name in moving:
                        slopes[row, moving.index(name)] = sign * (at[a] - at[b]) / abs(at[a] - at[b])
            wrong = [abs(first[a] - first[b]) - abs(at[a] - at[b]) for a, b in pairs]
            steps = np.linalg.lstsq(slopes.view(float), wrong, rcond=None)[0].view(complex)
            at.update({name: at[name] + step for name, step in zip(moving, steps, strict=True)})
        tips.append(at.get("Q", at["P"]))
    return np.array(tips)
