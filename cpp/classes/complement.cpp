// A dense class is filled through its missing edges.
#include <map>

#include "classes/blueprint.hpp"

namespace ccm {

Blueprint complement(const Blueprint& blueprint, const Space& space) {
  Blueprint missing{blueprint.degree, blueprint.type, blueprint.types, {}};
  struct Kind {
    Count nodes = 0;
    int mode = 0;
  };
  std::map<Count, Kind> kinds;
  for (Node node = 0; node < space.nodes; ++node) {
    missing.degree[node] = space.partners(node) - blueprint.degree[node];
    Kind& kind = kinds[blueprint.type[node]];
    kind = {kind.nodes + 1, space.mode(node)};
  }
  std::map<std::pair<Count, Count>, Count> present;
  for (const auto& block : blueprint.blocks) present[std::minmax(block.s, block.t)] = block.edges;
  for (const auto& [s, rows] : kinds) {
    for (const auto& [t, columns] : kinds) {
      if (s > t || (space.two_mode && rows.mode == columns.mode)) continue;
      const Count dyads = s == t ? pairs_among(rows.nodes) : rows.nodes * columns.nodes;
      missing.blocks.push_back({s, t, dyads - present[{s, t}]});
    }
  }
  return missing;
}

EdgeList complement(const EdgeList& edges, const Space& space, Job& job) {
  IndexSet present;
  present.reset(dyad_keys(space.nodes), space.dyads());
  for (const Edge edge : edges) present.insert(dyad_key(edge, space.nodes));
  EdgeList missing;
  missing.reserve(space.dyads() - std::ssize(edges));
  space.for_each_dyad([&](Edge edge) {
    job.tick();
    if (!present.contains(dyad_key(edge, space.nodes))) missing.push_back(edge);
  });
  return missing;
}

}  // namespace ccm
