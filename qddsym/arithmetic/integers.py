"""Whole numbers."""

from flint import fmpz


def prime_factors(number: int) -> list[int]:
    return [int(prime) for prime, _ in fmpz(number).factor()]
