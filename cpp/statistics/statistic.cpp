#include "statistics/statistic.hpp"

#include "statistics/rounded.hpp"

namespace ccm {
namespace {

// Makes a move, calling before(edge, sign) ahead of each edge that it removes or adds.
void edge_by_edge(Graph& graph, const Move& move, auto before) {
  for (int i = 0; i < move.removals(); ++i) {
    before(move.removed[i], -1);
    graph.remove(move.removed[i]);
  }
  for (int i = 0; i < move.additions(); ++i) {
    before(move.added[i], 1);
    graph.add(move.added[i]);
  }
}

// Any statistic is rounded to whole numbers if its Spec has a `unit`.
std::unique_ptr<Statistic> make_statistic(const Spec& spec, const Space& space) {
  if (!spec.integers.contains("unit")) return Registry<Statistic>::make(spec, space);
  const Count unit = spec.integer("unit");
  return std::make_unique<Rounded>(spec, unit, Registry<Statistic>::make(spec, space));
}

}  // namespace

void Statistic::change(Graph& graph, const Move& move, Counts& counts, Job& job) {
  if (move.kind == Move::kExchange) {
    if (needs_identities()) recount(graph, move, counts, job);
    return;
  }
  edge_by_edge(graph, move, [&](Edge edge, int sign) {
    toggle(graph, edge, sign, counts, job);
    commit(graph, edge, sign);
  });
  if (!has_cache()) return graph.apply(move.reversed());
  edge_by_edge(graph, move.reversed(), [&](Edge edge, int sign) { commit(graph, edge, sign); });
}

void Statistic::recount(Graph& graph, const Move& move, Counts& counts, Job& job) {
  graph.apply(move);
  const EdgeList edges = graph.edges();
  graph.apply(move.reversed());
  std::vector<Count> values(size);
  count({edges, graph.nodes(), job}, values);
  for (Count k = 0; k < size; ++k) counts.set(offset + k, values[k]);
}

void Statistic::count_by_adding(const Snapshot& network, std::span<Count> out) {
  Graph graph;
  graph.assign(network.nodes(), {}, true, network.job);
  Counts counts;
  counts.assign(std::vector<Count>(offset + size));
  for (const Edge edge : network.edges) {
    network.job.tick();
    toggle(graph, edge, 1, counts, network.job);
    graph.add(edge);
  }
  std::ranges::copy(counts.next().subspan(offset), out.begin());
}

Statistics::Statistics(const std::vector<Spec>& specs, const Space& space) {
  for (const Spec& spec : specs) {
    const auto& part = parts_.emplace_back(make_statistic(spec, space));
    size_ = std::max(size_, part->offset + part->size);
    if (part->has_cache()) cached_.push_back(part.get());
    if (part->per_triangle() > 0) triangle_part_ = part.get();
  }
}

void Statistics::start(const Graph& graph, Job& job) const {
  for (Statistic* part : cached_) part->start(graph, job);
}

void Statistics::apply_with_caches(Graph& graph, const Move& move, Job& job) const {
  for (Statistic* part : cached_) part->foresee(graph, move, job);
  if (move.kind == Move::kExchange) {
    graph.apply(move);
    for (Statistic* part : cached_) {
      if (part->needs_identities()) part->start(graph, job);
    }
    return;
  }
  edge_by_edge(graph, move, [&](Edge edge, int sign) {
    for (Statistic* part : cached_) part->commit(graph, edge, sign);
  });
}

std::vector<Count> Statistics::count(const Snapshot& network) const {
  std::vector<Count> values(size_);
  for (const auto& part : parts_) {
    part->count(network, std::span(values).subspan(part->offset, part->size));
  }
  return values;
}

bool Statistics::needs_neighbours() const {
  return std::ranges::any_of(parts_, [](const auto& part) { return part->needs_neighbours(); });
}

}  // namespace ccm
