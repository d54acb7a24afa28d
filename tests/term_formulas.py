"""Each term with each of its arguments, as R's formulas, for the networks of the statnet project.

$A and $B stand for categorical attributes, $K for one whose levels are the numbers 1, 2 and 3,
and $X and $Y for numeric ones.

ergm 4.12 can crash R when `levels` leaves a level out of `gwdegree` or its two-mode forms, so
they only reorder their levels here.
"""

# Ways to choose among three levels or more.
SELECTORS = [
    "NULL",
    "c()",
    "TRUE",
    "2",
    "-1",
    "c(3, 1)",
    "-(1:2)",
    "c(TRUE, FALSE)",
    "LARGEST",
    "-LARGEST",
    "SMALLEST",
    "-SMALLEST(2)",
    "LARGEST(2)",
    "SMALLEST(2)",
]


def with_levels(*calls):
    """Each call lacks its last argument's value and its closing bracket."""
    chosen = [f"{call.replace('$', '$A')} = {x})" for call in calls for x in SELECTORS]
    named = ["I(2)", "I(c(3, 1))", 'c("2", "1")']
    return chosen + [f"{call.replace('$', '$K')} = {x})" for call in calls for x in named]


def lines(text):
    return [formula.strip() for line in text.strip().splitlines() for formula in line.split(";")]


EITHER = lines("""
    edges; density; meandeg; isolates; threetrail; cycle(4); cycle(4, semi = TRUE)
    nodematch($A); nodematch(~$a); nodematch($A, TRUE); nodematch(c($A, $B), diff = TRUE)
    nodematch($A, diff = TRUE, keep = c(1, 3)); nodematch($A, TRUE, keep = 1, levels = 2)
    nodefactor($A); nodefactor($A, base = 2); nodefactor($A, base = 0); nodefactor(c($A, $B))
    nodefactor($A, base = c(1, 3)); nodefactor($A, base = 2, levels = -1)
    nodefactor($A, base = 2, levels = 1:2)
    nodecov($X); nodemain($Y); nodecov(c($X, $Y)); nodecov(~$x)
    absdiff($X); absdiff($Y, pow = 2); absdiff($X, 0.5); absdiff($X, pow = 0)
    nodemix($A); nodemix($B, base = 1); nodemix($A, base = c(2, 3)); nodemix($B, base = 0)
    nodemix($A, base = 2, levels2 = -1); nodemix($A, base = 2, levels2 = 2:3); nodemix(c($K, $B))
    nodemix($A, base = -2); nodefactor($A, base = -2)
    nodemix($A, levels2 = TRUE); nodemix($A, levels2 = NULL); nodemix($A, levels2 = c(4, 2))
    nodemix($A, levels2 = -(1:3)); nodemix($A, levels2 = c(TRUE, FALSE))
    nodemix($K, levels2 = diag(TRUE, 3)); nodemix($K, levels2 = cbind(c(2, 1), c(3, 1)))
    nodemix($K, levels2 = matrix(c("b", "", NA, "", "a", "b", NA, "b", "a"), 3))
    nodemix($K, levels2 = matrix(c(T, T, F, F, F, T, F, F, F), 3, byrow = TRUE))
    degree(0:4); degree(c(3, 1)); degree(1:2, $A); degree(0:2, by = $A, homophily = TRUE)
    degrange(2); degrange(0:2, 3); degrange(c(0, 2), c(2, +Inf)); degrange(1, 3, by = $A)
    degrange(1:2, by = $A, homophily = TRUE); concurrent; concurrent($A)
    kstar(1:3); kstar(2:3, $A); dsp(0:3); ddsp(1); dsp(1, type = "ITP")
    gwdsp(0.5, fixed = TRUE); dgwdsp(0, TRUE); gwdsp(1.5, TRUE, cutoff = 3, type = "OSP")
    offset(edges); offset(nodefactor($A)); offset(degree(1:3), c(TRUE, FALSE, TRUE))
    offset(degree(1:3), 2); offset(degree(1:3), which = -1)
""") + with_levels(
    "nodematch($, levels",
    "nodematch($, diff = TRUE, levels",
    "nodefactor($, levels",
    "degree(1:2, by = $, levels",
    "degree(1:2, by = $, homophily = TRUE, levels",
    "degrange(1, 3, by = $, levels",
    "degrange(1, 3, by = $, homophily = TRUE, levels",
    "concurrent(by = $, levels",
    "kstar(2, attr = $, levels",
)

ONE_MODE = lines("""
    triangle; triangles; triangle($A); triangle($A, diff = TRUE); cycle(3:5); cycle(c(3, 5))
    esp(0:3); desp(1); esp(2, type = "ITP"); threetrail(keep = 1); threetrail(levels = 1:2)
    gwesp(0.25, fixed = TRUE); gwesp(log(2), TRUE); dgwesp(0, TRUE); gwesp(2, TRUE, 3, "ISP")
    gwdegree(0.5, fixed = TRUE); gwdegree(1/3, TRUE, $A); gwdegree(1, TRUE, cutoff = 2)
    gwdegree(0.5, TRUE, $K, levels = c(3, 1, 2))
""") + with_levels(
    "triangle($, levels",
    "triangle($, diff = TRUE, levels",
    "nodemix($, levels2 = TRUE, levels",
)

# These are for either mode: # stands for its number, and @ for the other's.
_BY_MODE = lines("""
    b#factor($A); b#factor($A, base = 2); b#factor($A, base = 2, levels = -1); b#cov($X)
    b#cov(c($X, $Y)); b#degree(0:3); b#degree(1:2, $A); b#degrange(2); b#degrange(0:1, 3, $A)
    b#degrange(1, by = $A, homophily = TRUE); b#concurrent; b#concurrent($A); b#star(1:3)
    b#star(2:3, $A); gwb#degree(0.5, TRUE); gwb#degree(0.5, TRUE, $A, cutoff = 2)
    gwb#degree(0.5, TRUE, $K, levels = c(3, 1, 2))
    b#nodematch($A); b#nodematch($A, TRUE); b#nodematch($A, TRUE, keep = 2:3)
    b#nodematch($A, alpha = 0.5); b#nodematch($A, alpha = 0); b#nodematch($A, beta = 0.25)
    b#nodematch($A, TRUE, beta = 0); b#nodematch($A, byb@attr = $B)
    b#nodematch($A, TRUE, alpha = 0.5, byb@attr = $B); b#nodematch($A, beta = 0.5, byb@attr = $B)
""") + with_levels(
    "b#factor($, levels",
    "b#degree(1:2, by = $, levels",
    "b#degrange(1, 4, by = $, levels",
    "b#degrange(1, 4, by = $, homophily = TRUE, levels",
    "b#concurrent($, levels",
    "b#star(2, $, levels",
    "b#nodematch($, levels",
    "b#nodematch($, diff = TRUE, levels",
    "nodemix($, b#levels",
)
TWO_MODES = [
    f.replace("#", own).replace("@", other) for own, other in ("12", "21") for f in _BY_MODE
]
