"""The three proofs (witness, nested, direct) and the certificate that records them."""
