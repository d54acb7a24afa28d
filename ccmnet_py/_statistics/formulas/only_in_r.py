"""The names of ergm 4.12's terms and constraints that the engine lacks."""

_DIRECTED = """
asymmetric ctriad ctriple gwidegree gwodegree idegrange idegree idegree1.5 intransitive istar m2star
mutual nearsimmelian nodeicov nodeicovrange nodeifactor nodeifactordistinct nodeocov nodeocovrange
nodeofactor nodeofactordistinct odegrange odegree odegree1.5 ostar receiver sender simmelian
simmelianties transitive ttriad ttriple
"""
_OTHERS = """
absdiffcat altkstar attrcov b1covrange b1dsp b1factordistinct b1mindegree b1sociality b1starmix
b1twostar b2covrange b2dsp b2factordistinct b2mindegree b2sociality b2starmix b2twostar balance
coincidence concurrentties cyclicalties degcor degcrossprod degree1.5 dgwnsp diff dnsp dyadcov
geodistdist gwb1dsp gwb2dsp gwnsp hamming isolatededges localtriangle mm nodecovrange
nodefactordistinct nsp opentriad smalldiff sociality transitiveties triadcensus tripercent twopath
indices Curve Exp F For I Label Log NodematchFilter Offset Parametrise Parametrize Passthrough
Prod Proj1 Proj2 Project S Sum Symmetrize
"""
_CONSTRAINTS = """
b1degrees b2degrees blockdiag ChangeStats degreedist dyadnoise Dyads egocentric fixallbut fixedas
hamming idegreedist idegrees observed odegreedist odegrees
"""

DIRECTED_TERMS = frozenset(_DIRECTED.split())
TERMS = DIRECTED_TERMS | frozenset(_OTHERS.split())
# The terms and constraints whose arguments hold other terms.
OPERATORS = frozenset(name for name in _OTHERS.split() + _CONSTRAINTS.split() if name[0].isupper())
OPERATORS |= {"offset"}
CONSTRAINTS = frozenset(_CONSTRAINTS.split())
