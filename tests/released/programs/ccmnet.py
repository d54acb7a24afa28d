"""A script ported from CCMnet."""

import ccmnet_py as ccm

fit = ccm.sample_ccm(["DegreeDist"], ["DirMult"], [[[2, 21, 15, 12]]], 100, None, 300, seed=1)
fit = ccm.sample_target_distr(fit, 50, seed=1)
ccm.CCM_traceplot(fit, "deg1")
print(fit.mcmc_stats.shape, fit.target_distr.shape, len(fit.g), fit.g[0].vcount(), fit.population)
print(set(fit.mcmc_stats.sum(axis=1)))

chain = ccm.sample_ccm(
    "edges", "poisson", [[350]], 50, method="mcmc", Obs_stats="triangles", seed=1
)
print(list(chain.mcmc_stats), round(chain.mcmc_stats["edges"].mean(), -1), chain.settings)
mean, covariance = ccm.ns_multinomial(ccm.Network.from_edges([(0, 1), (1, 2)], 4), "DegreeDist")
print(mean.tolist(), covariance.tolist())
