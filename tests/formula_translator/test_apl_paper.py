"""The examples and identities of Bob Smith's "Hypercomplex Quotients in APL", exactly."""

import itertools
import math
import random
from fractions import Fraction

import pytest

from formula_translator import Quaternion
from tests.formula_translator.tools import calc, hamilton, on_rows, printed

HALF = Fraction(1, 2)
RADICES = "[0, 3i4j2k5, 9i10j4k7, 4i1j9k9, 1i4j6k5, 8i7j7k4]"
OTHER = {"right": "left", "left": "right"}
UNITS = [
    *(q for q in itertools.product((-1, 0, 1), repeat=4) if sum(map(abs, q)) == 1),
    *itertools.product((-HALF, HALF), repeat=4),
]

each_side = pytest.mark.parametrize("side", OTHER)


def norm(q):
    return sum(x * x for x in q)


def minus(p, q):
    return tuple(x - y for x, y in zip(p, q, strict=True))


def times(p, factor, side):
    return hamilton(p, factor) if side == "right" else hamilton(factor, p)


def over(p, q, side):
    inverse = [Fraction(x * sign) / norm(q) for x, sign in zip(q, (1, -1, -1, -1), strict=True)]
    return times(p, inverse, side)


def is_hurwitz(q):
    return {x % 1 for x in q} in ({0}, {HALF})


def hurwitz_integers(seed, count, size=30):
    """Not zero. Some are complex or real, which take shorter paths."""
    source = random.Random(seed)
    found = []
    while len(found) < count:
        shift, parts = source.choice([(0, 4), (0, 4), (HALF, 4), (HALF, 4), (0, 2), (0, 1)])
        q = [source.randint(-size, size) + shift for _ in range(parts)] + [0] * (4 - parts)
        found += [tuple(q)] * any(q)
    return found


def pairs(seed, count=40, size=30):
    return zip(*(hurwitz_integers(f"{seed} {n}", count, size) for n in (0, 1)), strict=True)


def apply(name, q, *others, side="right"):
    return tuple(Quaternion(q).apply(name, *others, quotient=side))


def test_the_residue_example():
    assert calc("residue(1i2x, 1i5j2x)") == (-HALF, -HALF, HALF, HALF)
    assert calc("residue(1i2x, 1i5j2x)", quotient="left") == calc("¯1r2i¯1r2j1r2k¯1r2")


@each_side
def test_the_residue_example_checks_out(side):
    assert printed("a = 1i2x; b = 1i5j2x; residue(a, b - residue(a, b))", quotient=side) == "0"


def test_multiplying_on_the_wrong_side_gives_the_papers_bogus_residue():
    naive = "a = 1i2x; b = 1i5j2x; c = a * residue(1, b/a);"
    assert calc(naive) == calc("¯1r2i¯1r2j¯7r10k1r10")
    assert calc(f"{naive} a * residue(1, (b - c)/a)") == calc("0j24r25k¯7r25")


@each_side
def test_the_encode_example_whatever_the_quotient(side):
    digits = f"encode({RADICES}, 8i10j30k40)"
    assert calc(digits, quotient=side) == [(0, 0, 0, 0)] * 4 + [(3, 1, 0, 2), (-1, -5, -1, 5)]
    assert calc(f"decode({RADICES}, {digits})", quotient=side) == (8, 10, 30, 40)


def test_the_papers_digits_for_left_quotients():
    last = "r = 8i10j30k40; d = residue(8i7j7k4, r)"
    assert calc(last, quotient="left") == calc("¯5i¯2j4k¯1")
    before = f"{last}; residue(1i4j6k5, (r - d) / 8i7j7k4)"
    assert calc(before, quotient="left") == calc("3i¯1j2k1")


def test_each_quotient_undoes_its_own_factor():
    for a, b in pairs("division"):
        product = hamilton(a, b)
        assert apply("rdiv", product, b, side="left") == a
        assert apply("ldiv", product, a, side="right") == b
    assert printed("a = 1+2i; b = 3+4j; a*b/b") == "1+2i"
    assert printed("a = 1+2i; b = 3+4j; a*b/a", quotient="left") == "3+4j"


def nearer_candidate(q):
    whole = tuple(math.floor(x + HALF) for x in q)
    halves = tuple(math.floor(x) + HALF for x in q)
    return halves if norm(minus(q, halves)) < norm(minus(q, whole)) else whole


def test_hfloor_and_hceil_with_many_ties():
    source = random.Random(4)
    rows = [[Fraction(source.randint(-12, 12), 4) for _ in range(4)] for _ in range(150)]
    rows += [[*row[:2], 0, 0] for row in rows[:30]]
    for q, rounded in zip(rows, on_rows("hfloor", rows), strict=True):
        assert apply("hfloor", q) == nearer_candidate(q) == tuple(rounded)
        assert apply("hceil", q) == tuple(-x for x in nearer_candidate([-x for x in q]))
        assert norm(minus(q, nearer_candidate(q))) <= HALF


@pytest.mark.parametrize(
    ("z", "expected"),
    [
        ("0.4+0.5i", "0"),
        ("0.5+0.5i", "1"),
        ("0.4+0.7i", "i"),
        ("-0.25-0.5i", "-i"),
        ("2-3i", "2-3i"),
    ],
)
def test_cfloor(z, expected):
    assert printed(f"cfloor({z})") == expected


@each_side
def test_a_residue_is_small_and_leaves_a_multiple(side):
    for modulus, q in pairs("residue"):
        rest = apply("residue", modulus, q, side=side)
        ratio = over(q, modulus, side)
        assert rest == times(minus(ratio, nearer_candidate(ratio)), modulus, side)
        assert is_hurwitz(rest)
        assert 2 * norm(rest) <= norm(modulus)
        assert not any(apply("residue", modulus, minus(q, rest), side=side))
        assert apply("residue", 0, q, side=side) == q


@each_side
def test_the_gcd_divides_both_and_every_common_divisor_divides_it(side):
    for (a, b), common in zip(pairs("gcd"), hurwitz_integers("common", 40, 4), strict=True):
        a, b = times(a, common, side), times(b, common, side)
        divisor = apply("gcd", a, b, side=side)
        for q in (a, b):
            assert is_hurwitz(over(q, divisor, side))
            assert not any(apply("residue", divisor, q, side=side))
        assert is_hurwitz(over(divisor, common, side))
        assert divisor == max(times(unit, divisor, side) for unit in UNITS)
        assert divisor == apply("gcd", b, a, side=side)


@each_side
def test_the_lcm_is_a_multiple_on_the_other_side(side):
    for (a, b), common in zip(pairs("lcm"), hurwitz_integers("common", 40, 3), strict=True):
        a, b = times(a, common, side), times(b, common, side)
        multiple = apply("lcm", a, b, side=side)
        assert multiple == over(hamilton(a, b), apply("gcd", a, b, side=side), side)
        factor = a if side == "right" else b
        assert is_hurwitz(over(multiple, factor, OTHER[side]))
        assert not any(apply("residue", factor, multiple, side=OTHER[side]))


def test_decode_undoes_encode():
    for seed, q in enumerate(hurwitz_integers("encode", 30, 10**9)):
        radices = [(0, 0, 0, 0), *hurwitz_integers(seed, 4, 9)]
        digits = Quaternion(q).encode(radices)
        assert tuple(Quaternion.decode(radices, digits)) == q
        weight, rest = (1, 0, 0, 0), q
        for radix, digit in zip(reversed(radices), reversed(digits), strict=True):
            weight, rest = hamilton(radix, weight), minus(rest, hamilton(digit, weight))
        assert not any(rest)


@each_side
def test_a_formulas_bounded_gcd_is_exact_up_to_the_stated_size(side):
    a, b = zip(*pairs("bounded", 60, 22), strict=True)  # magnitudes up to 45
    expected = [list(apply("gcd", *pair, side=side)) for pair in zip(a, b, strict=True)]
    assert on_rows("gcd", a, b, side=side).tolist() == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("gcd(12, -18)", "6"),
        ("gcd(1/2, 1/3)", "1/6"),
        ("gcd(0, -4)", "4"),
        ("gcd(0, 0)", "0"),
        ("lcm(0, 5)", "0"),
        ("gcd(2^200 * (2+i), 6^100 * (2+i)) / 2^100", "2+i"),
    ],
)
def test_divisors_of_special_numbers(text, expected):
    assert printed(text) == expected
