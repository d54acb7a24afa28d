#include "statistics/statistic.hpp"

namespace ccm {

void Statistic::change(Graph& graph, const Move& move, Counts& counts, Job& job) {
  if (move.kind == Move::kExchange) {
    if (needs_identities()) recount(graph, move, counts, job);
    return;
  }
  for (int i = 0; i < move.removals(); ++i) {
    toggle(graph, move.removed[i], -1, counts, job);
    graph.remove(move.removed[i]);
  }
  for (int i = 0; i < move.additions(); ++i) {
    toggle(graph, move.added[i], 1, counts, job);
    graph.add(move.added[i]);
  }
  graph.apply(move.reversed());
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
    const auto& part = parts_.emplace_back(Registry<Statistic>::make(spec, space));
    size_ = std::max(size_, part->offset + part->size);
  }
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
