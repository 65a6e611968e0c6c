"""The numerical checks: residuals, effective orders and simulation."""
