"""Orders of a program against flip error, detuning and the bath (docs/mathematics/pulse-errors.md)."""
