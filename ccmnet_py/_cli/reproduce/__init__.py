"""The papers' results, from the notebooks in vignettes/."""
