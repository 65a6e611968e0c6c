"""The average Hamiltonian: the error of a sequence as an operator. docs/mathematics/average-hamiltonian.md."""
