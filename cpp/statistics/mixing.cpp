// Edges between groups (Goyal et al. 2014, section 3.2). `cell` has an entry for each two of the
// `groups`: the count that such an edge adds to, or -1.
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

class Mixing final : public Statistic {
 public:
  Mixing(const Spec& spec, const Space&)
      : Statistic(spec),
        group_(spec.array("group")),
        cell_(spec.array("cell")),
        groups_(spec.integer("groups")) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    for (const auto [u, v] : network.edges) {
      if (const Count cell = cell_of(u, v); cell >= 0) ++out[cell];
    }
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    add(graph.identity(edge.u), graph.identity(edge.v), sign, counts);
  }

  void change(Graph& graph, const Move& move, Counts& counts, Job& job) override {
    for (int i = 0; i < move.removals(); ++i) toggle(graph, move.removed[i], -1, counts, job);
    for (int i = 0; i < move.additions(); ++i) toggle(graph, move.added[i], 1, counts, job);
    if (move.kind != Move::kExchange) return;
    const auto [u, v] = move.added[0];
    for (const auto [leaving, coming] : {Edge{u, v}, Edge{v, u}}) {
      for (const Node other : graph.neighbours(leaving)) {
        if (other == coming) continue;
        add(graph.identity(leaving), graph.identity(other), -1, counts);
        add(graph.identity(coming), graph.identity(other), 1, counts);
      }
    }
  }

 private:
  Count cell_of(Node u, Node v) const { return cell_[group_[u] * groups_ + group_[v]]; }

  void add(Node u, Node v, int sign, Counts& counts) const {
    if (const Count cell = cell_of(u, v); cell >= 0) counts.add(offset + cell, sign);
  }

  Values group_, cell_;
  Count groups_;
};

const bool mixing_statistic = Registry<Statistic>::add<Mixing>("mixing");

}  // namespace
}  // namespace ccm
