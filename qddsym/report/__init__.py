"""Generated tables, LaTeX reports and plots."""
