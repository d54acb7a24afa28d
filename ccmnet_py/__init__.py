"""Draw networks whose statistics follow a distribution that you choose."""

from pkgutil import extend_path as _extend_path

# In a checkout the sources come first on the path, and the engine is in the installed copy.
__path__ = _extend_path(__path__, __name__)

from . import posterior
from ._ccmnet import CCM_traceplot, ns_multinomial, sample_ccm, sample_target_distr
from ._checks import SamplingWarning
from ._compare import compare
from ._ergm.degeneracy import DegeneracyError
from ._ergm.model import ERGM
from ._files.networks import read_network
from ._files.table import DataWarning
from ._joint_degrees import realize_joint_degrees
from ._mechanisms.city import synthetic_city
from ._mechanisms.conversion import convert_to_ccm
from ._mechanisms.embedding import Embedding, embed_partnerships, redundancy_by_degree
from ._mechanisms.functions import BarabasiAlbert, Mechanism
from ._mechanisms.kretzschmar_morris import KretzschmarMorris
from ._mechanisms.social import social_network
from ._model import CCM
from ._network import Network
from ._population import Population
from ._realisable import UnrealisableError, check_degrees, check_joint_degrees
from ._sample import Sample
from ._statistics.custom import CustomStatistic
from ._statistics.degree_mixing import DegreeMixing
from ._statistics.degree_sums import Concurrent, Isolates
from ._statistics.degrees import DegreeDistribution
from ._statistics.edges import Density, Edges
from ._statistics.mixing import CrossGroupEdges, Mixing
from ._statistics.structure import (
    Clustering,
    Components,
    FourCycles,
    LargestComponent,
    ThreePaths,
    Triangles,
)
from ._storage.samples import load
from ._survey.estimate import estimate_survey
from ._targets.dirichlet import BetaBinomial, DirichletMultinomial
from ._targets.elliptical import MultivariateNormal, MultivariateT
from ._targets.independent import Beta, Gamma, LogNormal, Normal, Poisson
from ._targets.listed import Categorical, Empirical, Fixed, Uniform
from ._targets.log_density import LogDensity

__version__ = "0.1.0"

__all__ = [
    "CCM",
    "ERGM",
    "BarabasiAlbert",
    "Beta",
    "BetaBinomial",
    "CCM_traceplot",
    "Categorical",
    "Clustering",
    "Components",
    "Concurrent",
    "CrossGroupEdges",
    "CustomStatistic",
    "DataWarning",
    "DegeneracyError",
    "DegreeDistribution",
    "DegreeMixing",
    "Density",
    "DirichletMultinomial",
    "Edges",
    "Embedding",
    "Empirical",
    "Fixed",
    "FourCycles",
    "Gamma",
    "Isolates",
    "KretzschmarMorris",
    "LargestComponent",
    "LogDensity",
    "LogNormal",
    "Mechanism",
    "Mixing",
    "MultivariateNormal",
    "MultivariateT",
    "Network",
    "Normal",
    "Poisson",
    "Population",
    "Sample",
    "SamplingWarning",
    "ThreePaths",
    "Triangles",
    "Uniform",
    "UnrealisableError",
    "check_degrees",
    "check_joint_degrees",
    "compare",
    "convert_to_ccm",
    "embed_partnerships",
    "estimate_survey",
    "load",
    "ns_multinomial",
    "posterior",
    "read_network",
    "realize_joint_degrees",
    "redundancy_by_degree",
    "sample_ccm",
    "sample_target_distr",
    "social_network",
    "synthetic_city",
]

# Tracebacks then name these as users import them.
DegeneracyError.__module__ = __name__
DataWarning.__module__ = SamplingWarning.__module__ = UnrealisableError.__module__ = __name__
