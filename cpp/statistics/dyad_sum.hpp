// A dyad-independent statistic: each edge adds an amount that depends only on who its ends are.
// `Term` has `weigh(u, v, add)`, which calls add(entry, amount) for the edge between two members.
#pragma once

#include "statistics/statistic.hpp"

namespace ccm {

template <class Term>
class DyadSum : public Statistic {
 public:
  using Statistic::Statistic;

  void count(const Snapshot& network, std::span<Count> out) final {
    for (const auto [u, v] : network.edges) {
      term().weigh(u, v, [&](Count entry, Count amount) { out[entry] += amount; });
    }
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) final {
    add(graph.identity(edge.u), graph.identity(edge.v), sign, counts);
  }

  void change(Graph& graph, const Move& move, Counts& counts, Job& job) final {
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
  const Term& term() const { return static_cast<const Term&>(*this); }

  void add(Node u, Node v, int sign, Counts& counts) const {
    term().weigh(u, v,
                 [&](Count entry, Count amount) { counts.add(offset + entry, sign * amount); });
  }
};

}  // namespace ccm
