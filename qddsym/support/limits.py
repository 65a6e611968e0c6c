"""The stated limits. docs/reference/limits.md lists them."""

from math import inf
from numbers import Integral, Real

from .errors import InputError, LimitError, quote
from .spelling import option

MAX_LEVEL_ORDER = 500
MAX_LEVELS = 40
MAX_INTERVALS = 2**20
MAX_PULSES = 20_000
MAX_UR_PULSES = 200
MAX_DEGREE = 128
MAX_INSTRUCTIONS = 2**21
MAX_ADDED_PULSES = 200_000
MAX_OPERANDS = 2**22
MAX_TIME = 10**30
MAX_QUBITS = 16
MAX_TYPES = 4**6 - 1
MAX_WORD_LENGTH = 1001
MAX_DIGITS = 100_000
MAX_FIELD_DEGREE = 3000
MAX_ALGEBRAIC_DEGREE = 64
MAX_LENGTH_BITS = 12_000
MAX_POLYNOMIAL_TERMS = 1000
MAX_POLYNOMIAL_POWER = 64
MAX_AVERAGE_DEGREE = 24
MAX_PRODUCTS = 300_000
MAX_FREE_WORDS = 4**10
MAX_SPINS = 10
MAX_SPIN_PRODUCTS = 50_000
MAX_UNKNOWNS = 12
MAX_FILE_BYTES = 64 * 2**20
MAX_UNASKED_SECONDS = 1800


def whole_number(value: object, what: str, least: int, most: int) -> int:
    """`value` as an int from `least` to `most`, or an error that calls it `what`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {quote(value)}.")
    if int(value) > most:
        raise LimitError(f"{what} is over the limit of {most:,}.")
    return int(value)


def positive_number(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < inf:
        raise InputError(f"{what} must be a positive number, not {quote(value)}.")
    return float(value)


def digit_count(value: object, most: int = MAX_DIGITS) -> int:
    return whole_number(value, "The number of digits", 1, most)


def order_to_follow(value: object) -> int:
    return whole_number(value, option("max_order"), 0, MAX_DEGREE - 1)
