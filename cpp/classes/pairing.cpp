// The configuration model with restarts (Bollobás 1980).
#include <cmath>

#include "classes/blueprint.hpp"

namespace ccm {
namespace {

// The expected number of loops and double edges. An attempt succeeds about once in e to that.
double expected_faults(const Blueprint& blueprint) {
  std::vector<double> stubs(blueprint.types), shared(blueprint.types);
  for (Node node = 0; node < blueprint.nodes(); ++node) {
    const double degree = blueprint.degree[node];
    stubs[blueprint.type[node]] += degree;
    shared[blueprint.type[node]] += degree * (degree - 1);
  }
  // The chance that two stubs of a type belong to one node.
  for (Count t = 0; t < blueprint.types; ++t) shared[t] /= std::max(stubs[t] * (stubs[t] - 1), 1.0);
  double faults = 0;
  for (const auto [s, t, edges] : blueprint.blocks) {
    const double doubles = edges * (edges - 1.0) / 2 * shared[s] * shared[t];
    faults += s == t ? 2 * doubles + edges * shared[s] : doubles;
  }
  return faults;
}

// One type. Nodes are finished in turn, largest degree first, so that a doomed attempt ends early
// and a double edge can only repeat one of the present node's own.
bool pair_alike(const Blueprint& blueprint, Count attempts, Rng& rng, Job& job, EdgeList& edges) {
  const auto& degree = blueprint.degree;
  const Node stubs = static_cast<Node>(2 * blueprint.edges());
  std::vector<Node> place(*std::ranges::max_element(degree) + 1), owner(stubs);
  for (const Node d : degree) place[d] += d;
  std::exclusive_scan(place.rbegin(), place.rend(), place.rbegin(), 0);
  for (Node node = 0; node < blueprint.nodes(); ++node) {
    for (Node k = 0; k < degree[node]; ++k) owner[place[degree[node]]++] = node;
  }
  edges.resize(stubs / 2);
  std::vector<std::uint64_t> taken(stubs / 64 + 1);
  const auto is_taken = [&](Node stub) { return taken[stub >> 6] >> (stub & 63) & 1; };

  const auto attempt = [&] {
    Rng local = rng;  // A copy can live in registers.
    std::ranges::fill(taken, 0);
    Edge *next = edges.data(), *own = next;
    bool simple = true;
    for (Node stub = 0, last = -1; simple && stub < stubs; ++stub) {
      if (is_taken(stub)) continue;
      Node mate;
      do mate = stub + 1 + local.below(stubs - stub - 1);
      while (is_taken(mate));
      taken[mate >> 6] |= std::uint64_t{1} << (mate & 63);
      const Node u = owner[stub], v = owner[mate];
      own = u == last ? own : next;
      last = u;
      simple = u != v;
      for (const Edge* edge = own; edge != next; ++edge) simple &= edge->v != v;
      *next++ = {u, v};
      job.tick();
    }
    rng = local;
    return simple;
  };
  while (attempts-- > 0) {
    if (attempt()) return true;
  }
  return false;
}

bool pair_typed(const Blueprint& blueprint, Count attempts, Rng& rng, Job& job, EdgeList& edges) {
  auto stubs = blueprint.stubs();
  std::vector<std::size_t> left(blueprint.types);
  const auto take = [&](Count type) {
    auto& list = stubs[type];
    const std::size_t chosen = rng.below(left[type]--);
    std::swap(list[chosen], list[left[type]]);
    return list[left[type]];
  };
  const Node nodes = blueprint.nodes();
  IndexSet seen;
  seen.reset(dyad_keys(nodes), nodes + blueprint.edges());

  const auto attempt = [&] {
    for (Count t = 0; t < blueprint.types; ++t) left[t] = stubs[t].size();
    for (const auto [s, t, count] : blueprint.blocks) {
      for (Count k = 0; k < count; ++k) {
        job.tick();
        const Edge edge{take(s), take(t)};
        if (edge.u == edge.v || !seen.insert(dyad_key(edge, nodes))) return false;
        edges.push_back(edge);
      }
    }
    return true;
  };
  edges.reserve(blueprint.edges());
  while (attempts-- > 0) {
    if (attempt()) return true;
    for (const Edge edge : edges) seen.erase(dyad_key(edge, nodes));
    edges.clear();
  }
  return false;
}

}  // namespace

bool pair_stubs(const Blueprint& blueprint, Rng& rng, Job& job, EdgeList& edges) {
  edges.clear();
  const Count size = blueprint.edges();
  if (size == 0) return true;
  const bool alike = blueprint.types == 1 && size < (1 << 30);
  // Up to these, restarts cost no more than about two runs of switches.
  const double faults = expected_faults(blueprint), most = alike ? 7.5 : 5.5;
  if (faults > most) return false;
  const auto attempts = static_cast<Count>(1000 + 20 * std::exp(faults));
  return (alike ? pair_alike : pair_typed)(blueprint, attempts, rng, job, edges);
}

}  // namespace ccm
