"""Whether an ERGM has networks that matter far from those that its chain stays among."""
