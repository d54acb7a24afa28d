"""An observed network from files: its statistics, its ERGM, networks like it, and exports."""

from pathlib import Path

import ccmnet_py as ccm

Path("edges.csv").write_text("from,to\nann,bo\nbo,cy\nann,cy\ncy,di\ndi,ed\ned,flo\n")
Path("nodes.csv").write_text("id,group\nann,x\nbo,x\ncy,y\ndi,y\ned,y\nflo,x\ngus,x\n")
network = ccm.read_network("edges.csv", "nodes.csv")
for statistic in (ccm.DegreeDistribution(), ccm.Mixing(), ccm.Clustering(), ccm.ThreePaths()):
    print(statistic, statistic.of(network).to_dict())
print(ccm.ERGM.from_network(network, [ccm.Mixing()]).coef.round(4).to_dict())

population = ccm.Population(network.n, groups=network.nodes["group"], names=network.nodes.index)
held = {s: ccm.Fixed(s.of(network)) for s in (ccm.Mixing(), ccm.Triangles())}
alike = ccm.CCM(population, held).sample(5, seed=1)
print(population, alike.stats.drop_duplicates().to_dict("records"))
alike.to_csv("networks.csv", "people.csv")
print(Path("people.csv").read_text(), len(Path("networks.csv").read_text().splitlines()))
print(alike.networks[0].to_igraph().vs["name"], alike.networks[0].to_networkx().nodes["cy"])
