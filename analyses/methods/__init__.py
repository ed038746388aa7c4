"""Engineering methods: pure functions of SI numbers, usable without Django or a database."""

from analyses.methods.notices import Refusal, SolverFailure
from analyses.methods.registry import calculate, get_method, method_names

__all__ = ["Refusal", "SolverFailure", "calculate", "get_method", "method_names"]
