"""The README's model, from sampled degrees to a comparison and a saved file."""

import ccmnet_py as ccm

target = ccm.posterior.dirichlet_multinomial([2, 10, 19, 27, 20, 8, 6, 0, 1])
model = ccm.CCM(200, {ccm.DegreeDistribution(): target}, record=[ccm.Edges()])
fit = model.fit_ergm()
samples = {"CCM": model.sample(400, seed=1), "ERGM": fit.sample(400, seed=1)}
comparison = ccm.compare(samples, measures=[])
comparison.plot(["deg1", "deg3"]).savefig("degrees.png")
samples["CCM"].save("study.ccm")
again = ccm.load("study.ccm")

print(again.model, again.networks, list(again.stats))
print(fit.converged, list(fit.coef.index), fit.notes)
print("deg3" in comparison.differing(), again.stats.equals(samples["CCM"].stats))
print(again.summary().target_mean.round(-1).tolist()[:4], again.summary().warnings)
