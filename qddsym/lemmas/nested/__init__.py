"""The statements behind the nested theorem and the exact orders of QDD."""
