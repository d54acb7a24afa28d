// Edge switching (Goyal et al. 2013, section 2.1) between ends of the same type. The proposal is
// symmetric and a refused switch counts as a step, so the uniform law is stationary.
#include <cmath>

#include "classes/blueprint.hpp"

namespace ccm {

// Each edge is touched after about m log(m) / 2 accepted switches. The rest is a margin, which
// benchmarks/switching.py checks.
double moves_to_forget(Count edges) { return edges * (4 + std::log(edges + 1.0)) + 40; }

void switch_edges(const Blueprint& blueprint, double effort, Rng& rng, Job& job, EdgeList& edges) {
  const Count size = std::ssize(edges);
  if (size < 2) return;
  const Node nodes = blueprint.nodes();
  IndexSet present;
  present.reset(dyad_keys(nodes), nodes + size);

  // Ends 2e and 2e + 1 are those of edge e. A switch leaves the type of each end as it was.
  std::vector<Node> at;
  at.reserve(2 * size);
  std::vector<std::vector<Count>> ends_of(blueprint.types);
  for (const Edge edge : edges) {
    job.tick();
    present.insert(dyad_key(edge, nodes));
    for (const Node node : {edge.u, edge.v}) {
      if (blueprint.types > 1) ends_of[blueprint.type[node]].push_back(std::ssize(at));
      at.push_back(node);
    }
  }

  const auto run = [&](Count steps) {
    Count accepted = 0;
    while (steps-- > 0) {
      job.tick();
      const Count i = rng.below(2 * size);
      const Count j =
          blueprint.types > 1 ? rng.pick(ends_of[blueprint.type[at[i]]]) : rng.below(2 * size);
      const Node a = at[i ^ 1], b = at[i], c = at[j ^ 1], d = at[j];
      const auto ad = dyad_key({a, d}, nodes), cb = dyad_key({c, b}, nodes);
      if (a == d || c == b || present.contains(ad) || present.contains(cb)) continue;
      present.erase(dyad_key({a, b}, nodes));
      present.erase(dyad_key({c, d}, nodes));
      present.insert(ad);
      present.insert(cb);
      std::swap(at[i], at[j]);
      ++accepted;
    }
    return accepted;
  };

  // Stopping at a number of accepted switches would favour networks that have many. So a pilot
  // measures the rate, and the length of the run is fixed before it starts.
  const Count pilot = size + 200;
  const double rate = std::max(static_cast<double>(run(pilot)) / pilot, 0.02);
  run(static_cast<Count>(effort * moves_to_forget(size) / rate));
  for (Count e = 0; e < size; ++e) edges[e] = {at[2 * e], at[2 * e + 1]};
}

}  // namespace ccm
