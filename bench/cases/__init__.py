"""One module for each group of cases, with a function cases(workspace)."""
